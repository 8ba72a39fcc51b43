"""The `eeginfo` command, and what a run prints in the terminal."""

from eeginfo.cli.commands import main

__all__ = ["main"]
