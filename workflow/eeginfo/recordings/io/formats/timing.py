"""Estimate the sampling rate and find gaps, from timestamps or from a sample counter."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from eeginfo.arrays import Floats

# Wireless devices timestamp samples in bursts, so intervals are judged over this many samples.
NEIGHBOURHOOD = 64
# A counter must change at least this often.
MIN_COUNTS = 8
# The sampling interval is fitted to at most this many gap-free stretches, the longest ones.
MAX_STRETCHES = 100
# Fitted intervals within this relative difference agree.
STEP_TOLERANCE = 0.001
PLAUSIBLE_HZ = (25, 100_000)


@dataclass(frozen=True)
class Timing:
    """The sampling interval (`step`, in the timestamps' unit) and the gaps of a time column.

    `resumes` has the sample and the time after each gap. The timing is `coarse` if many samples
    share each timestamp.
    """

    step: float
    relative_error: float
    resumes: list[tuple[int, float]]
    coarse: bool = False

    def rate(self, seconds_per_unit: float) -> float | None:
        """Return the rate in Hz, or None if it is imprecise or implausible for EEG.

        It is rounded to a whole number if that lies within its error.
        """
        rate = 1 / (self.step * seconds_per_unit)
        if not PLAUSIBLE_HZ[0] <= rate <= PLAUSIBLE_HZ[1] or self.relative_error > 0.01:
            return None
        return float(round(rate)) if abs(rate - round(rate)) <= rate * self.relative_error else rate


def fit_timing(times: Floats) -> Timing | None:
    """Fit the sampling interval and find the gaps. Return None if the values are no clock."""
    window = min(NEIGHBOURHOOD, len(times) // 4)
    if window < 2 or not np.isfinite(times).all():
        return None
    times = times - times[0]
    typical = float(np.median(times[window:] - times[:-window])) / window
    if typical <= 0 or (np.diff(times) > 0).mean() < 1 / window:
        return _coarse_timing(times)
    # Timestamps without very short intervals have no jitter, so every long interval is a gap.
    steps = np.diff(times)
    usual = float(np.median(steps))
    if usual > 0 and not ((steps >= 0) & (steps < 0.45 * usual)).any() and typical < 1.2 * usual:
        gaps = np.flatnonzero((steps > 1.7 * typical) | (steps < 0)) + 1
    else:
        gaps = _gaps_under_jitter(times, typical, window)

    stretches = sorted(np.split(times, gaps), key=len, reverse=True)[:MAX_STRETCHES]
    stretches = [stretch for stretch in stretches if len(stretch) >= 3 and np.ptp(stretch) > 0]
    if not stretches:
        return None
    # Some devices dejitter each stretch separately, so the slopes differ. Take the longest stretch
    # whose slope agrees with the median slope, weighted by length.
    fits = list(map(_step_and_error, stretches))
    sizes = list(map(len, stretches))
    median = np.quantile([slope for slope, _ in fits], 0.5, weights=sizes, method="inverted_cdf")
    step, error = next(
        fit for fit in fits if abs(fit[0] - median) <= max(fit[1], STEP_TOLERANCE) * abs(median)
    )
    return Timing(step, error, [(int(i), float(times[i])) for i in gaps])


def _step_and_error(times: Floats) -> tuple[float, float]:
    """Return the slope of time on sample number, and the residuals' range over the duration."""
    numbers = np.arange(len(times))
    step, intercept = np.polyfit(numbers, times, 1)
    return float(step), max(float(np.ptp(times - step * numbers - intercept) / np.ptp(times)), 1e-9)


def _coarse_timing(times: Floats) -> Timing | None:
    """Estimate the timing from timestamps that many samples share, such as whole seconds."""
    ticks = np.flatnonzero(np.diff(times)) + 1
    jumps = times[ticks] - times[ticks - 1]
    if len(ticks) < 4 or (tick := float(np.median(jumps))) <= 0:
        return None
    skips = (jumps > 1.7 * tick) | (jumps < 0)
    sizes = np.diff(ticks)[~skips[1:] & ~skips[:-1]]
    if not len(sizes):
        return None
    error = max(1, int(np.ptp(sizes))) / int(sizes.sum())
    resumes = [(int(i), float(times[i])) for i in ticks[skips]]
    return Timing(tick / sizes.mean(), error, resumes, coarse=True)


def _gaps_under_jitter(times: Floats, step: float, span: int) -> NDArray[np.intp]:
    """Return the samples after gaps, where jitter makes single intervals uninformative.

    At a gap, the `span` timestamps that follow all lag further behind a steady clock than the
    `span` before. A large jump back in time is a gap too.
    """
    lateness = times - step * np.arange(len(times))
    ahead, behind = -(span // 2), (span - 1) // 2
    earliest_after = minimum_filter1d(lateness, span, origin=ahead, mode="nearest")[1:]
    latest_before = maximum_filter1d(lateness, span, origin=behind, mode="nearest")[:-1]
    gaps = np.flatnonzero(
        (earliest_after - latest_before > step / 2) | (np.diff(times) < -span * step)
    )
    return gaps[(gaps >= span) & (gaps < len(times) - span)] + 1


def counter_breaks(column: Floats) -> list[int] | None:
    """Return the samples at which a counter skips, or None if the column is not a counter.

    A counter may have any step, may wrap around, and may hold its value for a packet of samples.
    """
    steps = np.diff(column)
    firsts = np.flatnonzero(steps) + 1
    if len(firsts) < MIN_COUNTS or not np.isfinite(column).all():
        return None
    if 0.4 < np.count_nonzero(steps > 0) / len(firsts) < 0.6:
        return None  # a signal, which rises as often as it falls; this spares the tests below
    before, after = column[firsts - 1], column[firsts]
    step = float(np.median(after - before))
    holds = np.diff(firsts, prepend=0)
    hold = np.median(holds)
    if not step or hold > NEIGHBOURHOOD or np.ptp(column) < 2 * abs(step):
        return None
    # A fractional step that is stored in whole numbers varies by one.
    slack = abs(step) * (0.4 if (column == np.round(column)).all() else 0.01)
    steady = np.abs(after - before - step) <= slack
    top, bottom = (before, after) if step > 0 else (after, before)
    wraps = (top > column.max() - 0.99 * abs(step)) & (bottom < column.min() + 0.99 * abs(step))
    on_time = holds == hold
    on_time[0] = holds[0] <= hold
    regular = (steady | wraps) & on_time
    return firsts[~regular].tolist() if regular.mean() > 0.9 and steady.mean() > 0.6 else None
