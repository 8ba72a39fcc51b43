"""The two-sided Wilcoxon signed-rank test, exact under ties and zeros."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from eeginfo.arrays import Floats

# SciPy is exact under ties only up to 13 pairs. Counting sums of ranks costs n cubed.
EXACT_LIMIT = 300


@dataclass(frozen=True)
class SignedRankTest:
    """`statistic` is the smaller of the positive and the negative rank sum."""

    statistic: float
    p: float
    method: str
    n_nonzero: int


def signed_rank_sum(differences: Floats) -> float:
    """Above zero if the ranks of the positive differences weigh more."""
    nonzero = differences[differences != 0]
    return float(np.sign(nonzero) @ stats.rankdata(np.abs(nonzero)))


def signed_rank_test(differences: Floats) -> SignedRankTest:
    """Zero differences are dropped, and tied ones share their mean rank."""
    nonzero = differences[differences != 0]
    ranks = stats.rankdata(np.abs(nonzero))
    statistic = float(min(ranks[nonzero > 0].sum(), ranks[nonzero < 0].sum()))
    if len(nonzero) > EXACT_LIMIT:
        p = float(stats.wilcoxon(nonzero, method="asymptotic").pvalue)
        return SignedRankTest(statistic, p, "normal", len(nonzero))

    # The chance of each rank sum up to the observed one. Doubled, mean ranks are whole numbers.
    chance = np.zeros(round(2 * statistic) + 1)
    chance[0] = 1
    for rank in np.rint(2 * ranks).astype(int):
        chance[rank:] = chance[rank:] + chance[:-rank]
        chance /= 2
    return SignedRankTest(statistic, min(1.0, 2 * float(chance.sum())), "exact", len(nonzero))
