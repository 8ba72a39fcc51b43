"""End a local job when the run that started it is gone, as after a kill that it could not catch."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress

RUN = "EEGINFO_RUN"
LOOK_EVERY_SECONDS = 1


def name_the_run(is_local: bool) -> None:
    """A cluster's jobs are its scheduler's to end."""
    os.environ[RUN] = str(os.getpid()) if is_local else ""


@contextmanager
def ending_with_the_run() -> Iterator[None]:
    """By a timer, since a thread would make it unsafe to fork. A container may not see the run."""
    run = int(os.environ.get(RUN) or 0)
    if not (run and hasattr(signal, "setitimer") and _is_alive(run)):
        yield
        return
    signal.signal(signal.SIGALRM, lambda *_: _is_alive(run) or os._exit(1))
    signal.siginterrupt(signal.SIGALRM, False)
    signal.setitimer(signal.ITIMER_REAL, LOOK_EVERY_SECONDS, LOOK_EVERY_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def _is_alive(process: int) -> bool:
    with suppress(OSError):
        os.kill(process, 0)
        return True
    return False
