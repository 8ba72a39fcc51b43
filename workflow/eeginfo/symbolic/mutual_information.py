"""Weighted symbolic mutual information between all pairs of channels."""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.series.bits import Words, count_ones
from eeginfo.series.low_pass import low_pass
from eeginfo.symbolic.rank_patterns import count_windows, pattern_sets


def wsmi_matrix(x: Floats, delay: int) -> Floats:
    """Return wSMI as channels x channels, with 0 on the diagonal. `delay` is in samples."""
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
    """Fill the lower triangle of `sums` with each pair's weighted Σ n_ab ln(n n_ab / (n_a n_b)).

    `joint_logs[k]` is ln(n k) for n windows, and `marginal_logs` is ln n_a, as channels x 6.
    """
    for first in range(len(sets)):
        for second in range(first):
            total = 0.0
            for a in range(6):
                for b in range(6):
                    # Equal and mirrored patterns have weight 0: a common source produces them.
                    if b in (a, 5 - a):
                        continue
                    joint_count = 0
                    for word in range(sets.shape[2]):
                        joint_count += count_ones(sets[first, a, word] & sets[second, b, word])
                    log_ratio = (
                        joint_logs[joint_count] - marginal_logs[first, a] - marginal_logs[second, b]
                    )
                    total += joint_count * log_ratio
            sums[first, second] = total
