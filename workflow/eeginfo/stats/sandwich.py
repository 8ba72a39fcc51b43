"""An F test of a least-squares fit in which the subject is the unit.

The covariance is CR2 (Bell and McCaffrey 2002), and the test is the approximate Hotelling test of
Pustejovsky and Tipton (2018). Arrays are subjects x conditions, with zeros in absent cells.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from eeginfo.arrays import Floats

# Values and columns have unit scale, so anything smaller is rounding.
ROUNDING = 1e-8


@dataclass(frozen=True)
class FTest:
    """`note` says why there is no test."""

    statistic: float = np.nan
    p: float = np.nan
    df_num: float = np.nan
    df_den: float = np.nan
    note: str = ""


class Sandwich:
    """`basis` has orthonormal columns along its last axis. `members` is groups x subjects."""

    def __init__(self, basis: Floats, coefficients: Floats, residuals: Floats, members: Floats):
        self.basis, self.coefficients, self.residuals = basis, coefficients, residuals
        self.members = members
        # A residual is smaller than its error by the subject's own pull on the fit.
        left, axes = np.linalg.eigh(np.eye(basis.shape[1]) - basis @ basis.mT)
        inflation = np.where(left > ROUNDING, left, np.inf) ** -0.5
        self.inflated = (axes * inflation[:, None]) @ axes.mT @ basis

    def test(self, contrast: Floats) -> FTest:
        """Whether the coefficients are zero along every column of `contrast`."""
        contrast, size = np.linalg.qr(contrast).Q, contrast.shape[1]
        weights = self.inflated @ contrast
        fitted = self.basis.mT @ weights
        expected = weights.mT @ weights - fitted.mT @ fitted
        if not np.allclose(expected.sum(axis=0), np.eye(size), atol=1e-6):
            return FTest(note="part of the effect rests on a single subject")
        if len(weights) <= size:
            return FTest(note="too few subjects")
        scores = np.einsum("nk,nkq->nq", self.residuals, weights)
        standard, spread, axes = np.linalg.svd(scores, full_matrices=False)
        if spread[-1] < ROUNDING:
            return FTest(note="the effect does not vary between subjects")
        observed = standard[:, :, None] * standard[:, None]
        df = self._degrees_of_freedom(fitted, expected, observed)
        df_den = df - size + 1
        if df_den < 1 - ROUNDING:
            return FTest(note="too few subjects")
        wald = np.sum((axes @ (self.coefficients @ contrast) / spread) ** 2)
        statistic = float(wald * df_den / (df * size))
        return FTest(statistic, float(special.fdtrc(size, df_den, statistic)), size, df_den)

    def _degrees_of_freedom(self, fitted: Floats, expected: Floats, observed: Floats) -> float:
        """The fewer of two: for equal spreads, and for the groups' own spreads, as in Welch's test.

        The first is too many where a small group varies most, the second where it seems not to.
        """
        subjects, _, size = fitted.shape
        flat = fitted.reshape(subjects, -1)
        # Each subject's part in the variance of the covariance, without a matrix of all pairs.
        fourfold = (flat.T @ flat).reshape(2 * fitted.shape[1:])
        moments = (fourfold + fourfold.swapaxes(1, 3)).reshape(flat.shape[1], -1)
        all_pairs = np.sum(flat @ moments * flat, axis=1)
        noise = self.members @ (all_pairs - _squares(fitted.mT @ fitted) + _squares(expected))
        assumed, seen = (_squares(np.tensordot(self.members, a, 1)) for a in (expected, observed))
        counts = assumed > ROUNDING**2
        own_noise = np.sum(noise[counts] * seen[counts] / assumed[counts])
        return float(size * (size + 1) / max(noise.sum(), own_noise))


def _squares(matrices: Floats) -> Floats:
    """The summed variance of the entries of a Wishart matrix with one degree of freedom."""
    squares: Floats = np.sum(matrices**2, axis=(1, 2)) + np.trace(matrices, axis1=1, axis2=2) ** 2
    return squares
