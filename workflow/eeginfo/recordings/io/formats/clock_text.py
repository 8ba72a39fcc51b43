"""Times that are written as text, such as 2024-05-01 13:00:07.250 or 1:00:07,25 PM."""

import re
from collections.abc import Sequence

import numpy as np

from eeginfo.arrays import Floats

# Whatever comes before the time of day is the date. A spreadsheet may have dropped the hours.
CLOCK = re.compile(
    r"(?P<date>.*?)(?<![\d:])(?:(?P<hours>\d+):)?(?P<minutes>\d\d?):(?P<seconds>\d\d)"
    r"(?:[.,:](?P<fraction>\d+))?\s*(?P<half>[ap](?=\.?m))?",
    re.I,
)
DAY = 86_400


def seconds_of(cells: Sequence[str]) -> Floats | None:
    """Convert texts such as "2024-05-01 13:00:07.250" or "1:00:07,25 PM" to seconds.

    Returns None unless nearly every cell is a time. Any other cell repeats the time before it. A
    change of date counts as one day, so the order of day and month does not matter.
    """
    probe = cells[:: max(1, len(cells) // 100)]
    if sum(bool(CLOCK.match(cell)) for cell in probe) < 0.9 * len(probe):
        return None
    matches = list(map(CLOCK.match, cells))
    last = next(filter(None, matches))
    seconds = np.empty(len(cells))
    offset, before = 0, 0.0
    for index, match in enumerate(matches):
        match = match or last
        period = DAY if match["hours"] else 3600
        now = _time_of_day(match)
        if match["date"] != last["date"] or before - now > 0.9 * period:
            offset += period
        seconds[index] = now + offset
        last, before = match, now
    return seconds


def _time_of_day(match: re.Match[str]) -> float:
    hours = int(match["hours"] or 0)
    if match["half"]:
        hours = hours % 12 + (12 if match["half"].lower() == "p" else 0)
    seconds = float(f"{match['seconds']}.{match['fraction'] or 0}")
    return 3600 * hours + 60 * int(match["minutes"]) + seconds
