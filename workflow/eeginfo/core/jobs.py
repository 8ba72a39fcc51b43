"""Run a Snakemake script: keep its log, record what it used, and report faults of input."""

import gc
import os
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from eeginfo.core.job_records import log_of, recording_files
from eeginfo.core.records import read_records, write_records
from eeginfo.core.usage import usage, watch_imports
from eeginfo.errors import InputError, Problem

PROBLEMS_SUFFIX = ".problems"
USAGE_SUFFIX = ".usage"
# If this environment variable is set, a crash leaves its traceback in the log only.
HIDE_TRACEBACKS = "EEGINFO_CALM"
# Names a file from which `eeginfo.run` reads the problems that stopped its subprocess.
PROBLEMS_FOR_CALLER = "EEGINFO_PROBLEMS"
RUN_PID_VARIABLE = "EEGINFO_RUN"
POLL_SECONDS = 1


@contextmanager
def current_job() -> Iterator[Any]:
    """Yield the script's `snakemake` object, and send all output to the job's log.

    An InputError ends the job without a traceback, and its problems are stored beside the log.
    After a success, the packages and files that the job used are stored there.
    """
    job = vars(sys.modules["__main__"])["snakemake"]
    log_path = log_of(job)
    watch_imports()
    gc.freeze()  # scanning the imported libraries for garbage takes a third of a short job
    with log_path.open("w", encoding="utf-8", buffering=1) as log:
        try:
            with (
                recording_files(job),
                redirect_stdout(log),
                redirect_stderr(log),
                _ending_with_the_run(),
            ):
                yield job
        except InputError as error:
            print(error.report(), file=log)
            write_records(problems_file(log_path), error.details)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            if os.environ.get(HIDE_TRACEBACKS):
                sys.exit(1)
            raise
    if job.log:  # for the receipt
        write_records(log_path.with_suffix(USAGE_SUFFIX), [usage()])
    gc.freeze()  # Python would scan again at exit


def problems_file(log: str | Path) -> Path:
    """Return the file in which the job with this log leaves the problems of its input."""
    return Path(log).with_suffix(PROBLEMS_SUFFIX)


def read_problems(logs: Path) -> dict[Path, list[Problem]]:
    """Return the problems that failed jobs left in the folder of logs, by their file."""
    files = sorted(logs.rglob(f"*{PROBLEMS_SUFFIX}"))
    return {file: read_records(Problem, [file]) for file in files}


def discard_problems(logs: Path) -> None:
    for file in list(logs.rglob(f"*{PROBLEMS_SUFFIX}")):
        file.unlink()


def show_error(error: InputError) -> None:
    """Print the error that ends a command, and store its problems if the caller asked for them."""
    print(error.report(), file=sys.stderr, flush=True)
    if file := os.environ.get(PROBLEMS_FOR_CALLER):
        write_records(file, error.details)


def announce_run(is_local: bool) -> None:
    """Tell local jobs the run's process id. Cluster jobs are left to their scheduler."""
    os.environ[RUN_PID_VARIABLE] = str(os.getpid()) if is_local else ""


@contextmanager
def _ending_with_the_run() -> Iterator[None]:
    """Exit this process if the run dies during the block, as after a kill that it cannot catch.

    It polls with a timer, since a thread would make forking unsafe. It does nothing if the run is
    not visible at the start, as from inside a container.
    """
    run = int(os.environ.get(RUN_PID_VARIABLE) or 0)
    if not (run and hasattr(signal, "setitimer") and _is_alive(run)):
        yield
        return

    def exit_if_orphaned(*_: object) -> None:
        if not _is_alive(run):
            os._exit(1)

    signal.signal(signal.SIGALRM, exit_if_orphaned)
    signal.siginterrupt(signal.SIGALRM, False)
    signal.setitimer(signal.ITIMER_REAL, POLL_SECONDS, POLL_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def _is_alive(process: int) -> bool:
    with suppress(OSError):
        os.kill(process, 0)
        return True
    return False
