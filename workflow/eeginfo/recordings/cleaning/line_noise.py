"""Decide which of a subject's narrow lines to notch out, and name those that stay."""

from collections.abc import Sequence

from eeginfo.core.names import listed
from eeginfo.core.notices import Notice
from eeginfo.recordings.cleaning.lines import RHYTHMS_BELOW_HZ, Line, steady_lines
from eeginfo.recordings.cleaning.mains import NOTCH_WIDTH_HZ, find_mains
from eeginfo.recordings.cleaning.stretches import Stretch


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
            if is_new and line.in_every_condition and RHYTHMS_BELOW_HZ <= line.hertz < highest:
                lines.append(line.hertz)
    return lines


def remnants(left: Sequence[Line], notched: Sequence[float], sfreq: float) -> list[float]:
    """What a notch leaves of a strong line that lies a little off its frequency."""
    near = (line for line in left if any(abs(line.hertz - own) < NOTCH_WIDTH_HZ for own in notched))
    return [line.hertz for line in near if line.hertz < sfreq / 2 - 1]


def line_notices(left: Sequence[Line]) -> list[Notice]:
    hertz = listed(f"{line.hertz:g}" for line in left[:5])
    cause = f"a steady line at {hertz} Hz is not removed"
    cure = "unless it is the brain's, set `notch`, or a `passband` without it"
    return [Notice("line_left", cause, cure)] if left else []
