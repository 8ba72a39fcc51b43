"""Errors and warnings whose text is written for the user."""

import difflib
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Problem:
    """One fault in the user's input.

    Attributes:
        kind: Identifies the fault in code, which never looks at the wording. Problems of one kind
            are shown as one line, so a kind includes any name that changes what the user has to
            do, as in "package_missing: pyxdf".
        cause: What is wrong.
        fix: What the user can do about it.
        place: The file, line of a sheet or config key that has the fault.
        files: The recordings that share the fault, once a cohort has been checked.
        hint: Further advice, on a line of its own.
    """

    kind: str
    cause: str
    fix: str = ""
    place: str = ""
    files: tuple[str, ...] = ()
    hint: str = ""

    def __str__(self) -> str:
        text = f"{self.cause} {self.fix}" if self.fix else self.cause
        line = ": ".join(filter(None, [", ".join(self.files), self.place, text]))
        return f"{line}\n    {self.hint}" if self.hint else line

    def at(self, place: object) -> "Problem":
        """Return the problem with this place put before any that it has."""
        return replace(self, place=f"{place}: {self.place}" if self.place else str(place))


def as_problems(problems: Iterable[str | Problem]) -> list[Problem]:
    """Turn each plain text into a problem of a kind of its own."""
    return [Problem(item, item) if isinstance(item, str) else item for item in problems]


class InputError(Exception):
    """One or more faults in what the user supplied. Shown without a traceback.

    Attributes:
        problems: The text of each fault.
        details: The same faults as `Problem` objects.
    """

    def __init__(self, problems: str | Problem | Iterable[str | Problem]) -> None:
        self.details = as_problems([problems] if isinstance(problems, str | Problem) else problems)
        self.problems = [str(problem) for problem in self.details]
        super().__init__("\n".join(self.problems))

    def report(self) -> str:
        """Return the problems as a list under a heading, for the terminal."""
        count = len(self.problems)
        title = f"eeginfo found {count} problem{'' if count == 1 else 's'}:"
        return "\n".join([title, *(f"  - {problem}" for problem in self.problems)])


class NotComputable(ValueError):
    """A measure has no value for these data. The message is the reason beside its NA."""


class MeasureWarning(UserWarning):
    """A measure has a value, but the reader should know something about it."""


class ChannelsLack(MeasureWarning):
    """A measure has no value for these channels, counted from 0. The message is the reason."""

    def __init__(self, reason: str, channels: Sequence[int] = ()) -> None:
        super().__init__(reason)
        self.channels = channels


def shorten(names: Sequence[str], limit: int = 4) -> str:
    """Join the first `limit` names with commas, and count the rest."""
    rest = len(names) - limit
    return ", ".join(names[:limit]) + (f" and {rest} more" if rest > 0 else "")


def suggestion(word: str, valid: Iterable[str]) -> str:
    """Return a sentence that proposes the nearest valid word, or else lists them all."""
    options = sorted(valid)
    if nearest := difflib.get_close_matches(word.lower(), options, n=1, cutoff=0.5):
        return f"Did you mean '{nearest[0]}'?"
    return f"The choices are: {', '.join(options)}." if options else "There are none."


class _WarningStack(threading.local):
    """One list of warnings for each `caught_warnings` block that the thread is inside."""

    def __init__(self) -> None:
        self.lists: list[list[Warning]] = []


_stack = _WarningStack()


def _record_warning(message: Warning | str, *_: object) -> None:
    if _stack.lists and isinstance(message, Warning):
        _stack.lists[-1].append(message)


@contextmanager
def caught_warnings() -> Iterator[list[Warning]]:
    """Collect the warnings that the current thread raises inside the block.

    `warnings.catch_warnings` alone is not thread-safe. A thread that starts others must itself
    stay inside such a block while they run, since the outermost block installs the handler.
    """
    caught: list[Warning] = []
    _stack.lists.append(caught)
    try:
        if warnings.showwarning is _record_warning:
            yield caught
            return
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            warnings.simplefilter("ignore", DeprecationWarning)
            warnings.showwarning = _record_warning  # type: ignore[assignment]
            yield caught
    finally:
        _stack.lists.pop()


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Yield a list that holds the distinct texts of the block's warnings once the block ends."""
    notes: list[str] = []
    with caught_warnings() as caught:
        yield notes
    notes += dict.fromkeys(" ".join(str(warning).split()) for warning in caught)
