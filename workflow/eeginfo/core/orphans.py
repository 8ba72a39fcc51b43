"""End a local job when the run that started it is gone, as after a kill that it could not catch."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress

RUN_PID_VARIABLE = "EEGINFO_RUN"
POLL_SECONDS = 1


def announce_run(is_local: bool) -> None:
    """Tell local jobs the run's process id. Cluster jobs are left to their scheduler."""
    os.environ[RUN_PID_VARIABLE] = str(os.getpid()) if is_local else ""


@contextmanager
def ending_with_the_run() -> Iterator[None]:
    """Exit this process if the run dies while the block executes.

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
