"""Errors and warnings whose text is written for the user."""

import difflib
import re
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault in the user's input.

    Attributes:
        kind: What code goes by, as when it groups one fault across many files.
        cause: What is wrong.
        fix: What the user can do about it.
        place: The file, line of a sheet or config key that has the fault.
    """

    kind: str
    cause: str
    fix: str = ""
    place: str = ""

    def __str__(self) -> str:
        text = f"{self.cause} {self.fix}" if self.fix else self.cause
        return f"{self.place}: {text}" if self.place else text


class InputError(Exception):
    """One or more faults in what the user supplied. Shown without a traceback.

    `problems` has their texts, and `details` the same as `Problem`s. A plain text is a kind of
    its own.
    """

    def __init__(self, problems: str | Problem | Iterable[str | Problem]) -> None:
        given = [problems] if isinstance(problems, str | Problem) else problems
        self.details = [Problem(item, item) if isinstance(item, str) else item for item in given]
        self.problems = [str(problem) for problem in self.details]
        super().__init__("\n".join(self.problems))

    def report(self) -> str:
        count = len(self.problems)
        title = f"eeginfo found {count} problem{'' if count == 1 else 's'}:"
        return "\n".join([title, *(f"  - {problem}" for problem in self.problems)])

    @classmethod
    def reported_in(cls, output: str) -> "InputError | None":
        """The last error whose `report` another process printed."""
        reports = re.findall(r"^eeginfo found \d+ problems?:((?:\n .*)+)", output, re.M)
        return cls(reports[-1].split("\n  - ")[1:]) if reports else None


class NotComputable(ValueError):
    """A measure has no value for these data. The message is the reason beside its NA."""


class MeasureWarning(UserWarning):
    """A measure has a value, but the reader should know something about it."""


class ChannelsLack(MeasureWarning):
    """Why these channels, counted from 0, have no value."""

    def __init__(self, reason: str, channels: Sequence[int] = ()) -> None:
        super().__init__(reason)
        self.channels = channels


def shorten(names: Sequence[str], limit: int = 4) -> str:
    rest = len(names) - limit
    return ", ".join(names[:limit]) + (f" and {rest} more" if rest > 0 else "")


def suggestion(word: str, valid: Iterable[str]) -> str:
    """A sentence that names the valid word nearest to a mistyped one."""
    options = sorted(valid)
    if nearest := difflib.get_close_matches(word.lower(), options, n=1, cutoff=0.5):
        return f"Did you mean '{nearest[0]}'?"
    return f"The choices are: {', '.join(options)}." if options else "There are none."


class _Listeners(threading.local):
    def __init__(self) -> None:
        self.lists: list[list[Warning]] = []


_listeners = _Listeners()


def _hand_over(message: Warning | str, *_: object) -> None:
    if _listeners.lists and isinstance(message, Warning):
        _listeners.lists[-1].append(message)


@contextmanager
def caught_warnings() -> Iterator[list[Warning]]:
    """Those that this thread raises inside. Python's own catching mixes up threads.

    The thread that starts others has to be inside one for as long as they run.
    """
    caught: list[Warning] = []
    _listeners.lists.append(caught)
    try:
        if warnings.showwarning is _hand_over:
            yield caught
            return
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            warnings.simplefilter("ignore", DeprecationWarning)
            warnings.showwarning = _hand_over  # type: ignore[assignment]
            yield caught
    finally:
        _listeners.lists.pop()


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Gather the text of the warnings raised inside, once the block ends."""
    notes: list[str] = []
    with caught_warnings() as caught:
        yield notes
    notes += dict.fromkeys(" ".join(str(warning).split()) for warning in caught)
