"""Check that the results folder is writable, and lock it against a second run.

Snakemake's own lock is a file that outlives a killed run and blocks the next. The operating system
releases this one when the process ends.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from eeginfo.cli.failures import ALLOW_WRITING
from eeginfo.core.jobs import show_error
from eeginfo.errors import InputError


def check_writable(folder: Path, fix: str) -> None:
    """Raise unless the folder can be written to or made, before Snakemake shows a traceback."""
    nearest = next(filter(Path.exists, [folder, *folder.absolute().parents]))
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"the folder {nearest.absolute()} cannot be written to. {fix}")


def exit_unless_writable(results: Path) -> None:
    try:
        _check_results_writable(results)
    except InputError as error:
        show_error(error)
        sys.exit(1)


def _check_results_writable(results: Path) -> None:
    for folder in [results, results / "work", results / "logs"]:
        check_writable(folder, ALLOW_WRITING)


def lock_results(results: Path) -> None:
    """Hold the results folder until this process ends, or raise if another run holds it."""
    _check_results_writable(results)
    if sys.platform == "win32":
        return
    import fcntl

    (results / "work").mkdir(parents=True, exist_ok=True)
    descriptor = os.open(results / "work" / "lock", os.O_CREAT | os.O_RDWR)
    with suppress(OSError):  # some cluster file systems have no locks
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise InputError(
                f"another run is writing to {results}. Wait for it, or set another `results`."
            ) from error
