"""Run the command as `python -m eeginfo.cli`."""

import sys

from eeginfo.cli.commands import main

__all__ = ["main"]

if __name__ == "__main__":
    sys.exit(main())
