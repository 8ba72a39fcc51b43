"""Keep two runs out of one results folder.

Snakemake's own lock is a file that outlives a killed run and blocks the next. The system drops
this one with the process.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from eeginfo.errors import InputError


def lock_results(results: Path) -> None:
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
