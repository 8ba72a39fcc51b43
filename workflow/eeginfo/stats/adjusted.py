"""Effect sizes given covariates, and whether they are smaller than one that would matter."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from eeginfo.arrays import Floats
from eeginfo.stats.groups import pooled_sd
from eeginfo.stats.permutation import ROUNDING, Sample, beyond, can_be_tested


@dataclass(frozen=True)
class AdjustedEffects:
    """For each column. `estimate` and its `error` are in the SDs that the values have as they are.

    `residual` is the SD that the covariates leave, in the same unit.
    """

    estimate: Floats
    error: Floats
    residual: Floats
    freedom: Floats
    n_first: Floats
    n_second: Floats

    def interval(self, confidence: float) -> tuple[Floats, Floats]:
        """It allows for the error of the SD too."""
        error = np.sqrt(self.error**2 + self.estimate**2 / (2 * self.freedom))
        half = special.stdtrit(self.freedom, (1 + confidence) / 2) * error
        return self.estimate - half, self.estimate + half

    def equivalence_p(self, smallest: float) -> Floats:
        """The larger p of two one-sided tests. The bound is in residual SDs, which is stricter."""
        t, bound = np.abs(self.estimate) / self.error, smallest * self.residual / self.error
        return special.nctdtr(self.freedom, bound, t)


def adjusted_effects(whole: Sample) -> AdjustedEffects:
    """Without covariates, the estimate is d_z or Hedges' g. Errors allow unequal spreads (HC2)."""
    found = np.full((6, whole.values.shape[1]), np.nan)
    for sample, columns in whole.complete_parts():
        found[4:, columns] = np.array(sample.sizes)[:, None]
        if can_be_tested(sample):
            found[:4, columns] = _fit(sample)
    return AdjustedEffects(*found)


def _fit(sample: Sample) -> Floats:
    values, (basis, tested) = sample.values, sample.design()
    if sample.is_first is None:
        unit = np.where(np.ptp(values, axis=0) > 0, values.std(axis=0, ddof=1), np.nan)
    else:
        small_sample = 1 - 3 / (4 * (len(values) - 2) - 1)
        unit = pooled_sd(values[sample.is_first].T, values[~sample.is_first].T) / small_sample
    weights = tested / (tested @ tested)
    rests = beyond(basis, values / unit)
    estimate = weights @ rests
    residuals = rests - np.outer(tested, estimate)
    left = np.maximum(1 - (basis**2).sum(axis=1) - tested * weights, ROUNDING)
    error = np.sqrt((weights**2 / left) @ residuals**2)
    freedom = len(values) - basis.shape[1] - 1
    residual = np.sqrt((residuals**2).sum(axis=0) / freedom)
    # As few as the smaller group has, since it may hold most of the spread.
    least = np.full(len(estimate), min(freedom, min(sample.sizes) - 1))
    return np.array([estimate, np.where(error > ROUNDING, error, np.nan), residual, least])
