"""Decide which of a subject's narrow lines to notch out, and name those that stay."""

from collections.abc import Iterable, Sequence

from eeginfo.cleaning.lines import steady_lines
from eeginfo.cleaning.mains import NOTCH_WIDTH_HZ, find_mains
from eeginfo.cleaning.stretches import Stretch
from eeginfo.core.names import listed
from eeginfo.core.notices import Notice

# Below this, a notch would take the brain's own rhythms with it.
LOWEST_NOTCH_HZ = 15


def lines_to_remove(views: Sequence[Sequence[Stretch]], known: float | None) -> list[float]:
    """Mains first. `views` are the same stretches in different channels.

    Any other line must be in every condition, or it could be the answer to a stimulus.
    """
    found = sorted((find_mains(view, known) for view in views), key=len, reverse=True)
    lines = list(dict.fromkeys(line for own in found for line in own))
    highest = min(stretch.sfreq for stretch in views[0]) / 2 - 1
    for view in [] if known else views:
        for line in steady_lines(view):
            is_new = all(abs(line.hertz - other) > NOTCH_WIDTH_HZ / 3 for other in lines)
            if is_new and line.in_every_condition and LOWEST_NOTCH_HZ <= line.hertz < highest:
                lines.append(line.hertz)
    return lines


def lines_left(cleaned: Sequence[Stretch]) -> Iterable[Notice]:
    if lines := steady_lines(cleaned):
        hertz = listed(f"{line.hertz:g}" for line in lines[:5])
        cause = f"a steady line at {hertz} Hz is not removed, and the measures take it for brain"
        yield Notice("line_left", cause, "if it is none, set `notch`, or a `passband` without it")
