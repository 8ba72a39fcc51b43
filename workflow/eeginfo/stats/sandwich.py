"""A cluster-robust F test for a least-variance fit, with subjects as the clusters.

The covariance is CR2 (Bell and McCaffrey 2002), and the test is the approximate Hotelling test of
Pustejovsky and Tipton (2018). Arrays are subjects x conditions, with zeros in absent cells.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from eeginfo.arrays import Floats

# Values and columns have unit scale, so anything smaller is rounding error.
ROUNDING = 1e-8


@dataclass(frozen=True)
class FTest:
    """The result of an F test. If none was possible, `note` says why."""

    statistic: float = np.nan
    p: float = np.nan
    df_num: float = np.nan
    df_den: float = np.nan
    note: str = ""


class Sandwich:
    """The CR2 covariance of one fit, from which contrasts of its coefficients are tested.

    `basis` is subjects x conditions x orthonormal regressors. `members` is groups x subjects.
    """

    def __init__(self, basis: Floats, coefficients: Floats, residuals: Floats, members: Floats):
        self.basis, self.coefficients, self.residuals = basis, coefficients, residuals
        self.members = members
        # A subject's leverage shrinks their residuals, which CR2 undoes with (I - H)^(-1/2).
        eigenvalues, axes = np.linalg.eigh(np.eye(basis.shape[1]) - basis @ basis.mT)
        inflation = np.where(eigenvalues > ROUNDING, eigenvalues, np.inf) ** -0.5
        self.inflated = (axes * inflation[:, None]) @ axes.mT @ basis

    def test(self, contrast: Floats) -> FTest:
        """Test that the coefficients are zero along every column of `contrast`."""
        size = contrast.shape[1]
        contrast = np.linalg.qr(contrast).Q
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
        """Return the smaller of the degrees of freedom for equal and for unequal group variances.

        The first are too many if a small group has the largest variance. The second, as in Welch's
        test, are too many if a small group's variance is underestimated by chance.
        """
        subjects, _, size = fitted.shape
        flat = fitted.reshape(subjects, -1)
        # Each subject's share in the variance of the estimated covariance. Going through the fourth
        # moments avoids a matrix of all pairs of subjects.
        fourfold = (flat.T @ flat).reshape(2 * fitted.shape[1:])
        moments = (fourfold + fourfold.swapaxes(1, 3)).reshape(flat.shape[1], -1)
        all_pairs = np.sum(flat @ moments * flat, axis=1)
        noise = self.members @ (
            all_pairs - _wishart_variance(fitted.mT @ fitted) + _wishart_variance(expected)
        )
        assumed, estimated = (
            _wishart_variance(np.tensordot(self.members, a, 1)) for a in (expected, observed)
        )
        contributes = assumed > ROUNDING**2
        welch_noise = np.sum(noise[contributes] * estimated[contributes] / assumed[contributes])
        return float(size * (size + 1) / max(noise.sum(), welch_noise))


def _wishart_variance(matrices: Floats) -> Floats:
    """Return, for each scale matrix, the summed variance of a 1-df Wishart matrix's entries."""
    variance: Floats = np.sum(matrices**2, axis=(1, 2)) + np.trace(matrices, axis1=1, axis2=2) ** 2
    return variance
