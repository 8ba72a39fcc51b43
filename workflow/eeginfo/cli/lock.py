"""Keep two runs out of one results folder, and any run out of one that it cannot write to.

Snakemake's own lock is a file that outlives a killed run and blocks the next. The system drops
this one with the process.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from eeginfo.cli.failures import UNWRITABLE
from eeginfo.errors import InputError


def check_writable(folder: Path, cure: str) -> None:
    """It need not exist yet. Snakemake itself would fail with a traceback."""
    nearest = next(own for own in [folder, *folder.absolute().parents] if own.exists())
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"the folder {nearest.absolute()} cannot be written to. {cure}")


def exit_unless_writable(results: Path) -> None:
    try:
        _check_results_writable(results)
    except InputError as error:
        sys.exit(error.report())


def _check_results_writable(results: Path) -> None:
    for folder in [results, results / "work", results / "logs"]:
        check_writable(folder, UNWRITABLE)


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
