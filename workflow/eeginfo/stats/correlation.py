"""Correlations between and within subjects.

The usual t test is liberal when variances or slopes differ, and a jackknife over subjects is
liberal under skew. So the larger of their p-values is reported, with the widest of their two
intervals and Fisher's. Arrays are subjects x conditions, with NaN for missing values.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from eeginfo.arrays import Floats
from eeginfo.stats.regression import PRECISION

MIN_SUBJECTS = 5
# Fisher's z of a perfect correlation is infinite.
NEARLY_ONE = 1 - 1e-12


@dataclass(frozen=True)
class Correlation:
    """A correlation over `n` subjects. `note` says why a number is missing.

    `p_classical` is from the usual t test, as in SciPy's pearsonr and pingouin's rm_corr.
    """

    n: int
    estimate: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    p: float = np.nan
    p_classical: float = np.nan
    note: str = ""


def between_subjects(
    score: Floats, measure: Floats, confidence: float, group_codes: ArrayLike = 0
) -> Correlation:
    """Return Pearson's r of the subjects' means, as a partial correlation given their groups."""
    pair, subjects = _complete(score, measure, 1)
    n = pair.shape[1]
    if n < 3:
        return Correlation(n, note="too few subjects")
    groups = np.broadcast_to(group_codes, len(score))[subjects]
    _, codes, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    # Centre each condition within each group. Otherwise a subject who lacks a condition with high
    # values would have a low mean in both variables.
    members = np.eye(len(sizes))[codes].T
    cell_means = members @ np.nan_to_num(pair) / np.maximum(members @ np.isfinite(pair), 1)
    centred = pair - cell_means[:, codes]
    if not varies_within_subjects(score):
        centred[0] = pair[0]
    means = np.nanmean(centred, axis=2)
    means -= np.array([np.bincount(codes, row) / sizes for row in means])[:, codes]
    products = _products(means[..., None], pair)
    # Leaving a subject out also moves their group's mean.
    removed = products * (sizes / np.maximum(sizes - 1, 1))[codes]
    df = n - len(sizes) - 1
    return _correlation(products, removed, df, df, confidence, "between")


def within_subjects(score: Floats, measure: Floats, confidence: float) -> Correlation:
    """Return the repeated-measures correlation of Bakdash and Marusich (2017)."""
    pair, _ = _complete(score, measure, 2)
    n = pair.shape[1]
    if n < 3:
        return Correlation(n, note="too few subjects")
    products = _products(pair - np.nanmean(pair, axis=2, keepdims=True), pair)
    df = int(np.isfinite(pair[0]).sum()) - n - 1
    # A subject whose score stays the same says nothing about the slope.
    informative = int(np.count_nonzero(products[0]))
    return _correlation(products, products, df, informative - 1, confidence, "within")


def varies_within_subjects(values: Floats) -> bool:
    """Tell whether any subject's value changes between conditions."""
    return bool((np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)).any())


def _complete(score: Floats, measure: Floats, min_cells: int) -> tuple[Floats, list[int]]:
    """Keep the cells with both values, of the subjects who have at least `min_cells` of them.

    Return the score and the measure stacked, and the indices of those subjects.
    """
    both = np.isfinite(score) & np.isfinite(measure)
    subjects = np.flatnonzero(both.sum(axis=1) >= min_cells)
    return np.where(both, [score, measure], np.nan)[:, subjects], subjects.tolist()


def _products(deviations: Floats, pair: Floats) -> Floats:
    """Return each subject's sums of score², measure² and score x measure, as 3 x subjects."""
    rounding = PRECISION * np.nanmax(np.abs(pair), axis=(1, 2), keepdims=True)
    x, y = np.where(np.abs(deviations) > rounding, deviations, 0)
    products: Floats = np.sum([x * x, y * y, x * y], axis=2)
    return products


def _correlation(
    products: Floats, removed: Floats, df: int, jackknife_df: int, confidence: float, level: str
) -> Correlation:
    """Estimate and test r. `removed` is how much leaving out each subject lowers the three sums."""
    n = products.shape[1]
    sums = products.sum(axis=1)
    for name, squares in zip(("score", "measure"), sums[:2], strict=True):
        if squares == 0:
            return Correlation(n, note=f"the {name} does not vary {level} subjects")
    r = float(_pearson_r(sums))
    if min(df, jackknife_df) < MIN_SUBJECTS - 2 or n < MIN_SUBJECTS:
        return Correlation(n, r, note="too few subjects for a test")
    p_classical = float(special.betainc(df / 2, 0.5, 1 - r * r))
    if abs(r) > NEARLY_ONE:
        return Correlation(n, r, note="the correlation is perfect")
    jackknife_sums = sums[:, None] - removed
    if np.any(jackknife_sums[:2] <= PRECISION * sums[:2, None]):
        note = "all the variation comes from a single subject"
        return Correlation(n, r, p_classical=p_classical, note=note)
    z = np.arctanh(r)
    quantile = (1 + confidence) / 2
    jackknife_z = np.arctanh(_pearson_r(jackknife_sums).clip(-NEARLY_ONE, NEARLY_ONE))
    error = np.sqrt((n - 1) * jackknife_z.var())
    # Satterthwaite's degrees of freedom, which are few if few subjects carry the score's variance.
    error_df = np.clip(sums[0] ** 2 / np.sum(products[0] ** 2) - 1, 1, jackknife_df)
    p = 2 * special.stdtr(error_df, -abs(z) / max(error, PRECISION))
    margin = max(
        special.stdtrit(error_df, quantile) * error,
        special.ndtri(quantile) / np.sqrt(df - 1),
        # The z at which the usual t test rejects, so that the interval never contradicts p.
        np.arcsinh(special.stdtrit(df, quantile) / np.sqrt(df)),
    )
    low, high = np.tanh([z - margin, z + margin]).tolist()
    return Correlation(n, r, low, high, max(float(p), p_classical), p_classical)


def _pearson_r(sums: Floats) -> Floats:
    r: Floats = np.clip(sums[2] / np.sqrt(sums[0]) / np.sqrt(sums[1]), -1, 1)
    return r
