"""Find the timestamps among a table's columns, and settle the sampling rate."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.formats.columns import Columns
from eeginfo.recordings.io.formats.timing import PLAUSIBLE_HZ, Timing, fit_timing
from eeginfo.recordings.io.reader_errors import NoRate
from eeginfo.recordings.source import Source

MILLISECONDS = re.compile(r"(^|[\W_])(ms|msec|milliseconds?)($|\W)", re.I)
# The relative difference allowed between a stated rate and the timestamps' rate: if the latter is
# precise, and if it is only a rough estimate.
CLOCK_TOLERANCE = 0.02
ROUGH_TOLERANCE = 0.25
UNIX_TIMES = (1e9, 4e9)
# Whatever comes before the time of day is the date. A spreadsheet may have dropped the hours.
TIME_OF_DAY = re.compile(
    r"(?P<date>.*?)(?<![\d:])(?:(?P<hours>\d+):)?(?P<minutes>\d\d?):(?P<seconds>\d\d)"
    r"(?:[.,:](?P<fraction>\d+))?\s*(?P<half>[ap](?=\.?m))?",
    re.I,
)
DAY = 86_400


@dataclass(frozen=True)
class Clock:
    """The timing of one time column. Its unit is `certain` only for times of day and Unix times."""

    timing: Timing
    seconds_per_unit: float = 1.0
    certain: bool = False

    @property
    def rate(self) -> float | None:
        return self.timing.rate(self.seconds_per_unit)


def find_clocks(columns: Columns, roles: list[str]) -> list[Clock]:
    """Return the usable time columns, best first: numeric, then text, and coarse ones last."""
    clocks = []
    if columns.times is not None and (timing := fit_timing(columns.times)):
        clocks.append(Clock(timing))
    for index in [index for index, role in enumerate(roles) if role == "time"]:
        if timing := fit_timing(np.asarray(columns.data[:, index], dtype=float)):
            first = columns.data[0, index]
            in_ms = columns.names and MILLISECONDS.search(columns.names[index])
            # A count of microseconds can be as large as a Unix time, but takes longer steps.
            is_unix = not in_ms and UNIX_TIMES[0] < first < UNIX_TIMES[1] and timing.step < 2
            clocks.append(Clock(timing, 1e-3 if in_ms else 1.0, bool(is_unix)))
    for seconds in map(_parse_times_of_day, columns.words.values()):
        if seconds is not None and (timing := fit_timing(seconds)):
            clocks.append(Clock(timing, certain=True))
    return sorted(clocks, key=lambda clock: clock.timing.coarse)


def sampling_rate(columns: Columns, clocks: list[Clock], source: Source) -> float:
    """Return the rate from the header, the sheet or the timestamps. Raise if they conflict."""
    measured = next(filter(None, (clock.rate for clock in clocks)), None)
    stated = columns.header_rate or source.sfreq
    # Times of day that give no EEG rate can still show that the stated one is far off.
    rough = next((1 / clock.timing.step for clock in clocks if clock.certain), None)
    seen, tolerance = (measured, CLOCK_TOLERANCE) if measured else (rough, ROUGH_TOLERANCE)
    if stated and seen and not math.isclose(stated, seen, rel_tol=tolerance):
        origin = "its header" if columns.header_rate else "the sheet"
        raise InputError(
            Problem(
                "clock_disagrees",
                f"{origin} gives {stated:g} Hz, but its time column runs at {seen:g} Hz.",
                "Correct the one that is wrong.",
            )
        )
    if rate := stated or measured:
        return float(rate)
    if rough and rough < PLAUSIBLE_HZ[0]:
        raise InputError(
            Problem(
                "clock_too_slow",
                f"its time column runs at {rough:g} Hz, which is too slow for EEG.",
                "Set the device to record every sample.",
            )
        )
    raise NoRate(
        Problem(
            "no_rate",
            f"the sampling rate is unknown: {columns.rate_doubt}, and has no steady time column "
            "in seconds.",
            "Give it in the sheet's `sfreq` column.",
        )
    )


def _parse_times_of_day(cells: Sequence[str]) -> Floats | None:
    """Convert texts such as "2024-05-01 13:00:07.250" or "1:00:07,25 PM" to seconds.

    Returns None unless nearly every cell is a time. Any other cell repeats the time before it. A
    change of date counts as one day, so the order of day and month does not matter.
    """
    probe = cells[:: max(1, len(cells) // 100)]
    if sum(bool(TIME_OF_DAY.match(cell)) for cell in probe) < 0.9 * len(probe):
        return None
    matches = list(map(TIME_OF_DAY.match, cells))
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
