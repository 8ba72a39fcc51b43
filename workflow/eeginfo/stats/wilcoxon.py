"""The two-sided Wilcoxon signed-rank test, exact under ties and zeros."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from eeginfo.arrays import Floats

# SciPy is exact under ties only up to 13 pairs. The exact distribution takes time of order n³.
EXACT_LIMIT = 300


@dataclass(frozen=True)
class SignedRankTest:
    """The test's result. `statistic` is the smaller of the positive and the negative rank sum."""

    statistic: float
    p: float
    method: str
    n_nonzero: int


def signed_rank_sum(differences: Floats) -> float:
    """Return the positive rank sum minus the negative one, whose sign is the direction."""
    nonzero = differences[differences != 0]
    return float(np.sign(nonzero) @ stats.rankdata(np.abs(nonzero)))


def signed_rank_test(differences: Floats) -> SignedRankTest:
    """Test the differences against zero. Zeros are dropped, and ties share their mean rank."""
    nonzero = differences[differences != 0]
    ranks = stats.rankdata(np.abs(nonzero))
    statistic = float(min(ranks[nonzero > 0].sum(), ranks[nonzero < 0].sum()))
    if len(nonzero) > EXACT_LIMIT:
        p = float(stats.wilcoxon(nonzero, method="asymptotic").pvalue)
        return SignedRankTest(statistic, p, "normal", len(nonzero))

    # The null distribution up to the observed rank sum. Doubling makes tied ranks whole numbers.
    probabilities = np.zeros(round(2 * statistic) + 1)
    probabilities[0] = 1
    for rank in np.rint(2 * ranks).astype(int):
        probabilities[rank:] = probabilities[rank:] + probabilities[:-rank]
        probabilities /= 2
    return SignedRankTest(
        statistic, min(1.0, 2 * float(probabilities.sum())), "exact", len(nonzero)
    )
