"""Weighted symbolic mutual information between all pairs of channels."""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.series.bits import Words, count_ones
from eeginfo.series.low_pass import low_pass
from eeginfo.symbolic.rank_patterns import count_windows, pattern_sets


def wsmi_matrix(x: Floats, delay: int) -> Floats:
    """Channels x channels, with 0 on the diagonal. `delay` is in samples."""
    windows = count_windows(len(x), delay)
    sets = pattern_sets(low_pass(x, 1 / (3 * delay)), delay)
    # A count of 0 multiplies its logarithm, so any finite value will do there.
    logs = np.log(np.arange(windows + 1).clip(1))
    marginal_logs = logs[np.bitwise_count(sets).sum(axis=2)]
    sums = np.zeros((len(sets), len(sets)))
    _sum_pairs(sets, logs + logs[-1], marginal_logs, sums)
    return (sums + sums.T) / (windows * np.log(6))


@kernel
def _sum_pairs(sets: Words, joint_logs: Floats, marginal_logs: Floats, sums: Floats) -> None:
    for first in range(len(sets)):
        for second in range(first):
            total = 0.0
            for a in range(6):
                for b in range(6):
                    if b in (a, 5 - a):  # what one source gives both channels, with either sign
                        continue
                    joint_count = 0
                    for word in range(sets.shape[2]):
                        joint_count += count_ones(sets[first, a, word] & sets[second, b, word])
                    total += joint_count * (
                        joint_logs[joint_count] - marginal_logs[first, a] - marginal_logs[second, b]
                    )
            sums[first, second] = total
