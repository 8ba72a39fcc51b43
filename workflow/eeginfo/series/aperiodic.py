"""The exponent of a spectrum's 1/f background, with peaks modelled apart (Donoghue et al. 2020).

In log10 power, the background is a line over log frequency, and a peak is a Gaussian over
frequency: a row of centre, height and standard deviation.
"""

import math
import warnings
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.errors import MeasureWarning, NotComputable
from eeginfo.series.skirts import FLAT_AFTER_RESAMPLING, Passband, Stopbands, power_gain
from eeginfo.series.spectrum import welch

# A bin is fitted if the filters leave this much of its power.
MIN_GAIN = 0.95
MIN_BINS = 12
# The share of the range, in log frequency, that the fitted bins must span. With less of 2-40 Hz,
# the fit may end on the alpha peak.
MIN_SPAN = 2 / 3

MAX_PEAKS = 6
MIN_HEIGHT, MIN_HEIGHT_IN_SD = 0.1, 2.0
MIN_SD_HZ, MAX_SD_HZ = 0.5, 4.0
# Two guessed peaks overlap if they are closer than OVERLAP times the sum of their standard
# deviations. The fit may move a centre by REACH standard deviations.
OVERLAP, REACH = 0.75, 3.0
HALF_WIDTH_IN_SD = math.sqrt(2 * math.log(2))

MAX_STEPS, TOLERANCE = 200, 1e-8


def aperiodic_exponent(
    x: ArrayLike,
    sfreq: float,
    low: float = 2,
    high: float = 40,
    passband: Passband = (None, None),
    stopbands: Stopbands = (),
    filter_order: int = 4,
) -> Floats:
    """Return each channel's a in power ∝ 1/f^a, fitted to the bins that the filters left intact."""
    band = f"{low:g}–{high:g} Hz"
    if not 0 < low < high:
        raise NotComputable(f"the range must rise from above 0 Hz, got {band}")
    spectrum = welch(x, sfreq)
    in_range = np.flatnonzero(spectrum.between(low, high))
    gain = power_gain(spectrum.frequencies[in_range], sfreq, passband, stopbands, filter_order)
    # Every recording has had some low-pass against aliasing, whether or not it is stated.
    highest_usable = FLAT_AFTER_RESAMPLING * sfreq / 2
    bins = in_range[(gain >= MIN_GAIN) & (spectrum.frequencies[in_range] <= highest_usable)]
    frequencies = spectrum.frequencies[bins]
    if len(bins) < MIN_BINS or frequencies[-1] / frequencies[0] < (high / low) ** MIN_SPAN:
        raise NotComputable(
            f"too little of {band} lies clear of the filters and the Nyquist frequency for a fit"
        )
    if len(bins) < len(in_range):
        runs = np.split(frequencies, np.flatnonzero(np.diff(bins) > 1) + 1)
        kept = " and ".join(f"{run[0]:.3g}–{run[-1]:.3g}" for run in runs)
        warnings.warn(
            f"fitted at {kept} Hz, the part of {band} that lies clear of the filters and the "
            "Nyquist frequency",
            MeasureWarning,
            stacklevel=2,
        )
    power = spectrum.power[:, bins]
    empty = power.min(axis=1) <= spectrum.floor()
    usable = ~empty & ~spectrum.flat
    values = np.full(len(power), np.nan)
    values[usable] = exponents_of_spectra(frequencies, power[usable])
    return spectrum.marked(values, empty, f"it has no power in part of {band}")


def exponents_of_spectra(frequencies: Floats, power: Floats) -> Floats:
    """Return the aperiodic exponent of each row of `power` (channels x frequencies).

    The frequencies must increase, and may have gaps.
    """
    log_frequency, log_power = np.log10(frequencies), np.log10(power)
    equal_weights = np.ones(log_power.shape)
    # Peaks only add power, so the bins under a first line show where the background lies.
    below_line = log_power <= _fit_lines(log_frequency, log_power, equal_weights)[1]
    below_line[below_line.sum(axis=1) < 2] = True
    _, background = _fit_lines(log_frequency, log_power, below_line * equal_weights)
    for channel, excess in enumerate(np.ascontiguousarray(log_power - background)):
        peaks = _drop_edge_and_overlapping(_guess_peaks(frequencies, excess.copy()), frequencies)
        if len(peaks):
            log_power[channel] -= excess - _peak_fit_residuals(frequencies, excess, peaks)
    return -_fit_lines(log_frequency, log_power, equal_weights)[0]


def _fit_lines(x: Floats, y: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return the slope and the fitted values of each row's weighted least-squares line."""
    weights = weights / weights.sum(axis=1, keepdims=True)
    centred = x - (weights @ x)[:, None]
    slopes = (weights * centred * y).sum(axis=1) / (weights * centred**2).sum(axis=1)
    return slopes, (weights * y).sum(axis=1, keepdims=True) + slopes[:, None] * centred


def _drop_edge_and_overlapping(peaks: Floats, frequencies: Floats) -> Floats:
    """Drop peaks within one SD of an end of the range, and the lower of two that overlap."""
    first, last = frequencies[0], frequencies[-1]
    inner = sorted(
        peak for peak in peaks.tolist() if min(peak[0] - first, last - peak[0]) > peak[2]
    )
    overshadowed = [
        min(left, right, key=lambda peak: peak[1])
        for left, right in pairwise(inner)
        if right[0] - left[0] < OVERLAP * (left[2] + right[2])
    ]
    return np.array([peak for peak in inner if peak not in overshadowed])


def _peak_fit_residuals(frequencies: Floats, excess: Floats, peaks: Floats) -> Floats:
    """Return the residuals of `excess` after a joint, bounded fit that starts from `peaks`."""
    lowest, highest = np.empty((2, *peaks.shape))
    lowest[:] = 0, 0, MIN_SD_HZ
    highest[:] = 0, np.inf, MAX_SD_HZ
    lowest[:, 0] = np.maximum(peaks[:, 0] - REACH * peaks[:, 2], frequencies[0])
    highest[:, 0] = np.minimum(peaks[:, 0] + REACH * peaks[:, 2], frequencies[-1])
    return _least_squares(frequencies, excess, peaks.ravel(), lowest.ravel(), highest.ravel())


@kernel
def _guess_peaks(frequencies: Floats, excess: Floats) -> Floats:
    """Return initial peaks, by repeatedly subtracting a Gaussian at the maximum of `excess`.

    It stops when the maximum no longer stands out. `excess` is overwritten.
    """
    peaks, bins = np.empty((MAX_PEAKS, 3)), len(excess)
    for count in range(MAX_PEAKS):
        top, total, squares = 0, 0.0, 0.0
        for index in range(bins):
            total += excess[index]
            squares += excess[index] ** 2
            if excess[index] > excess[top]:
                top = index
        centre, height = frequencies[top], excess[top]
        variance = squares / bins - (total / bins) ** 2
        if height <= MIN_HEIGHT or height**2 <= MIN_HEIGHT_IN_SD**2 * variance:
            return peaks[:count]
        # The nearer side gives the width, since the other may run into a second peak.
        half_width = np.inf
        for index in range(1, bins):
            if excess[index] <= height / 2:
                half_width = min(half_width, abs(frequencies[index] - centre))
        sd = min(max(half_width / HALF_WIDTH_IN_SD, MIN_SD_HZ), MAX_SD_HZ)
        peaks[count, 0], peaks[count, 1], peaks[count, 2] = centre, height, sd
        for index in range(bins):
            excess[index] -= height * math.exp(-0.5 * ((frequencies[index] - centre) / sd) ** 2)
    return peaks


@kernel
def _least_squares(
    frequencies: Floats, excess: Floats, parameters: Floats, lowest: Floats, highest: Floats
) -> Floats:
    """Return the residuals of a bounded Levenberg-Marquardt fit that starts from `parameters`."""
    size, bins = len(parameters), len(excess)
    residuals, tried_residuals = np.empty(bins), np.empty(bins)
    jacobian, tried_jacobian = np.empty((size, bins)), np.empty((size, bins))
    system, tried = np.empty((size, size + 1)), np.empty(size)
    cost, damping = _evaluate(frequencies, excess, parameters, residuals, jacobian), 1.0
    for _ in range(MAX_STEPS):
        products, downhill = np.dot(jacobian, jacobian.T), np.dot(jacobian, residuals)
        for row in range(size):
            for column in range(row, size):
                system[row, column] = products[row, column]
            system[row, size] = downhill[row]
            system[row, row] += damping
            bound = highest[row] if downhill[row] > 0 else lowest[row]
            if parameters[row] == bound:  # the gradient points out of bounds, so hold it fixed
                system[row, row] = np.inf
        _solve_in_place(system)
        for row in range(size):
            tried[row] = min(max(parameters[row] + system[row, size], lowest[row]), highest[row])
        improvement = cost - _evaluate(frequencies, excess, tried, tried_residuals, tried_jacobian)
        if improvement > 0:
            parameters, tried = tried, parameters
            residuals, tried_residuals = tried_residuals, residuals
            jacobian, tried_jacobian = tried_jacobian, jacobian
            cost, damping = cost - improvement, max(damping / 3, 1e-9)
        else:
            damping *= 4
        if abs(improvement) <= TOLERANCE * cost:
            break
    return residuals


@kernel
def _evaluate(
    frequencies: Floats, excess: Floats, parameters: Floats, residuals: Floats, jacobian: Floats
) -> float:
    """Fill in the residuals and the model's derivatives, and return the sum of squares."""
    cost = 0.0
    for index in range(len(excess)):
        residual = excess[index]
        for first in range(0, len(parameters), 3):
            height, sd = parameters[first + 1], parameters[first + 2]
            distance = (frequencies[index] - parameters[first]) / sd
            gaussian = math.exp(-0.5 * distance**2) if abs(distance) < 8 else 0.0
            residual -= height * gaussian
            jacobian[first, index] = height * gaussian * distance / sd
            jacobian[first + 1, index] = gaussian
            jacobian[first + 2, index] = jacobian[first, index] * distance
        residuals[index] = residual
        cost += residual**2
    return cost


@kernel
def _solve_in_place(system: Floats) -> None:
    """Solve a positive definite system by Gaussian elimination.

    `system` holds the matrix's upper triangle, then the right-hand side, which becomes the
    solution.
    """
    size = len(system)
    for pivot in range(size):
        for row in range(pivot + 1, size):
            factor = system[pivot, row] / system[pivot, pivot]
            for column in range(row, size + 1):
                system[row, column] -= factor * system[pivot, column]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, size):
            system[row, size] -= system[row, column] * system[column, size]
        system[row, size] /= system[row, row]
