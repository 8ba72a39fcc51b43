"""The state-transition perturbational complexity index, PCI-ST (Comolatti et al. 2019).

The samples within a given distance of one sample fill a range of ranks. The transitions between two
successive rows of a recurrence plot are the symmetric difference of two such ranges, so no distance
matrix is built.
"""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.series.ranks import Ranks, rank_ranges

KEPT_VARIANCE = 0.99
# A component counts if its RMS exceeds this multiple of its baseline's.
LEAST_SNR = 1.1
BASELINE_WEIGHT = 1.2
# The number of distance thresholds tried for each component.
LEVELS = 100


def pci_st(response: Floats, baseline: Floats) -> float:
    """Return the PCI-ST of an evoked response. It and its baseline are samples x channels."""
    variances, directions = np.linalg.eigh(response.T @ response)
    shares = np.cumsum(variances[::-1]) / variances.sum()
    kept = directions[:, ::-1][:, : np.searchsorted(shares, KEPT_VARIANCE) + 1]
    total = 0.0
    for component, component_baseline in zip(kept.T @ response.T, kept.T @ baseline.T, strict=True):
        if np.mean(component**2) > LEAST_SNR**2 * np.mean(component_baseline**2):
            levels = np.linspace(_median_distance(component_baseline), np.ptp(component), LEVELS)
            baseline_rates = _transition_rates(component_baseline, levels)
            excess = _transition_rates(component, levels) - BASELINE_WEIGHT * baseline_rates
            total += len(component) * max(0, excess.max())
    return total


def _transition_rates(y: Floats, levels: Floats) -> Floats:
    """Return the recurrence plot's transitions per pair of samples, at each distance threshold."""
    order = y.argsort()
    ranks = np.empty(len(y), np.uint32)
    ranks[order] = np.arange(len(y))
    counts = np.empty(len(levels))
    _count_transitions(y[order], ranks, levels, np.empty((2, len(y)), np.uint32), counts)
    return counts / len(y) ** 2


def _median_distance(y: Floats) -> float:
    """Return the median of the full distance matrix of y, its diagonal included."""
    ascending = np.sort(y)
    ranges = np.empty((2, len(y)), np.uint32)
    pairs = len(y) ** 2
    lower = _kth_distance(ascending, (pairs + 1) // 2, ranges)
    pairs_within, _, following = _split_at(ascending, lower, ranges)
    return lower if pairs_within > pairs // 2 else (lower + following) / 2


@kernel
def _count_transitions(
    ascending: Floats, ranks: Ranks, levels: Floats, ranges: Ranks, counts: Floats
) -> None:
    low, high = ranges[0], ranges[1]
    for level in range(len(levels)):
        # At a level that spans all samples, as most do in a baseline, there is no transition.
        if levels[level] >= ascending[-1] - ascending[0]:
            counts[level] = 0
            continue
        rank_ranges(ascending, levels[level], ranges)
        total = np.int64(0)
        for time in range(len(ranks) - 1):
            a, b = ranks[time], ranks[time + 1]
            first, stop = np.int64(max(low[a], low[b])), np.int64(min(high[a], high[b]))
            total += np.int64(high[a] - low[a]) + np.int64(high[b] - low[b])
            if stop > first:
                total -= 2 * (stop - first)
        counts[level] = total


@kernel
def _kth_distance(ascending: Floats, k: int, ranges: Ranks) -> float:
    """Return the k-th smallest entry of the distance matrix, by bisection.

    Both bounds are always distances that occur, so they meet exactly.
    """
    lower, upper = 0.0, ascending[-1] - ascending[0]
    while lower < upper:
        middle = (lower + upper) / 2
        pairs, within, beyond = _split_at(ascending, middle if middle < upper else lower, ranges)
        if pairs >= k:
            upper = within
        else:
            lower = beyond
    return upper


@kernel
def _split_at(ascending: Floats, radius: float, ranges: Ranks) -> tuple[int, float, float]:
    """Return the number of pairs within `radius`, their largest distance, and the next larger."""
    rank_ranges(ascending, radius, ranges)
    pairs, within, beyond = 0, 0.0, np.inf
    for rank in range(len(ascending)):
        stop = int(ranges[1, rank])
        pairs += stop - int(ranges[0, rank])
        within = max(within, ascending[stop - 1] - ascending[rank])
        if stop < len(ascending):
            beyond = min(beyond, ascending[stop] - ascending[rank])
    return pairs, within, beyond
