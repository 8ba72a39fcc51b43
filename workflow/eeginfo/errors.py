"""Errors and warnings whose text is written for the user."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager


class InputError(Exception):
    """One or more faults in what the user supplied. Shown without a traceback."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        super().__init__("\n".join(self.problems))

    def report(self) -> str:
        count = len(self.problems)
        title = f"eeginfo found {count} problem{'' if count == 1 else 's'}:"
        return "\n".join([title, *(f"  - {problem}" for problem in self.problems)])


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


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Gather the text of the warnings raised inside, once the block ends."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", DeprecationWarning)
        yield notes
    notes += dict.fromkeys(" ".join(str(warning.message).split()) for warning in caught)
