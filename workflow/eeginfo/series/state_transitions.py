"""The state transitions of an evoked response, beyond those of its baseline (PCI-ST).

The samples within a distance of one sample fill a range of ranks. So the transitions between two
successive samples are what their two ranges do not share, and no matrix of distances is built.
"""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.series.ranks import Ranks, rank_ranges

KEPT_VARIANCE, LEAST_SNR, BASELINE_WEIGHT, LEVELS = 0.99, 1.1, 1.2, 100


def pci_st(response: Floats, baseline: Floats) -> float:
    """Both are samples x channels."""
    variances, directions = np.linalg.eigh(response.T @ response)
    shares = np.cumsum(variances[::-1]) / variances.sum()
    kept = directions[:, ::-1][:, : np.searchsorted(shares, KEPT_VARIANCE) + 1]
    total = 0.0
    for component, component_baseline in zip(kept.T @ response.T, kept.T @ baseline.T, strict=True):
        if np.mean(component**2) > LEAST_SNR**2 * np.mean(component_baseline**2):
            levels = np.linspace(_median_distance(component_baseline), np.ptp(component), LEVELS)
            excess = _transition_rates(component, levels) - BASELINE_WEIGHT * _transition_rates(
                component_baseline, levels
            )
            total += len(component) * max(0, excess.max())
    return total


def _transition_rates(y: Floats, levels: Floats) -> Floats:
    """At each level, over the number of pairs."""
    order, counts = y.argsort(), np.empty(len(levels))
    workspace = np.empty((3, len(y)), np.uint32)
    workspace[0, order] = np.arange(len(y))
    _count_transitions(y[order], workspace[0], levels, workspace[1:], counts)
    return counts / len(y) ** 2


def _median_distance(y: Floats) -> float:
    """Of all pairs in both orders, and of each sample with itself."""
    ascending, ranges, pairs = np.sort(y), np.empty((2, len(y)), np.uint32), len(y) ** 2
    lower = _kth_distance(ascending, (pairs + 1) // 2, ranges)
    pairs_within, _, following = _split_at(ascending, lower, ranges)
    return lower if pairs_within > pairs // 2 else (lower + following) / 2


@kernel
def _count_transitions(
    ascending: Floats, ranks: Ranks, levels: Floats, ranges: Ranks, counts: Floats
) -> None:
    low, high = ranges[0], ranges[1]
    for level in range(len(levels)):
        if levels[level] >= ascending[-1] - ascending[0]:  # all are near, as in most of a baseline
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
    """The least distance within which that many pairs lie. Both bounds are always distances."""
    lower, upper = 0.0, ascending[-1] - ascending[0]
    while lower < upper:
        middle = (lower + upper) / 2
        pairs, within, beyond = _split_at(ascending, middle if middle < upper else lower, ranges)
        lower, upper = (lower, within) if pairs >= k else (beyond, upper)
    return upper


@kernel
def _split_at(ascending: Floats, radius: float, ranges: Ranks) -> tuple[int, float, float]:
    """How many pairs lie within the radius, their largest distance, and the next one."""
    rank_ranges(ascending, radius, ranges)
    pairs, within, beyond = 0, 0.0, np.inf
    for rank in range(len(ascending)):
        stop = int(ranges[1, rank])
        pairs += stop - int(ranges[0, rank])
        within = max(within, ascending[stop - 1] - ascending[rank])
        if stop < len(ascending):
            beyond = min(beyond, ascending[stop] - ascending[rank])
    return pairs, within, beyond
