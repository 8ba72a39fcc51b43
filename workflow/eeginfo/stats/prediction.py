"""The gain in AUC from adding one measure to the band powers, for two conditions or groups.

The AUC is that of a cross-validated ridge classifier, on arrays of subjects x features. Only scores
of one fitted model are ever compared. Pooling the scores of several would bias the AUC downwards,
because each model is shifted away from the subjects who were held out.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.stats.prediction_information import information_p

Ints = NDArray[np.int64]

MIN_SUBJECTS, MIN_PER_GROUP = 12, 5
FOLDS, REPEATS = 10, 20
# The ridge penalty on standardised features. In large samples the fit nears Fisher's discriminant.
PENALTY = 1.0
ROUNDING = 1e-12


@dataclass(frozen=True)
class Predictors:
    """One side's measure, log band powers and their `nonlinear_terms`, by subject, without NaN."""

    measure: Floats
    bands: Floats
    nonlinear: Floats


@dataclass(frozen=True)
class Gain:
    """The cross-validated AUC without and with the measure, and the p-value of the gain."""

    auc_spectrum: float = math.nan
    auc_with_measure: float = math.nan
    p: float = math.nan
    note: str = ""


def paired_gain(first: Predictors, second: Predictors, rng: Generator) -> Gain:
    """Return the gain for two conditions, which hold the same subjects in the same order."""
    n = len(first.measure)
    if n < MIN_SUBJECTS:
        return Gain(note=f"prediction needs {MIN_SUBJECTS} subjects with both conditions")
    measure, bands = first.measure - second.measure, first.bands - second.bands
    if np.ptp(measure) <= ROUNDING * np.abs(first.measure).max():
        return Gain(note="the measure's difference is the same in every subject")
    folds = draw_folds(n, n, rng)
    return _gain(
        paired_auc(bands, folds),
        paired_auc(np.column_stack([bands, measure]), folds),
        information_p(measure, np.ones(n), bands, first.nonlinear - second.nonlinear),
    )


def group_gain(
    first: Predictors, second: Predictors, rng_first: Generator, rng_second: Generator
) -> Gain:
    """Return the gain for two groups. A stream for each makes their order irrelevant."""
    both = first, second
    sizes = [len(group.measure) for group in both]
    if sum(sizes) < MIN_SUBJECTS or min(sizes) < MIN_PER_GROUP:
        return Gain(note=f"prediction needs {MIN_SUBJECTS} subjects, {MIN_PER_GROUP} in each group")
    if all(np.ptp(group.measure) <= ROUNDING * np.abs(group.measure).max() for group in both):
        return Gain(note="the measure is constant within each group")
    folds = (
        draw_folds(sizes[0], min(sizes), rng_first),
        draw_folds(sizes[1], min(sizes), rng_second),
    )
    with_measure = [np.column_stack([group.bands, group.measure]) for group in both]
    measure = np.concatenate([first.measure, second.measure])
    bands = np.column_stack([np.ones(len(measure)), np.vstack([first.bands, second.bands])])
    label = np.repeat([1.0, -1.0], sizes)
    nonlinear = np.vstack([first.nonlinear, second.nonlinear])
    return _gain(
        group_auc(first.bands, second.bands, *folds),
        group_auc(with_measure[0], with_measure[1], *folds),
        information_p(measure - measure.mean(), label, bands, nonlinear),
    )


def _gain(spectrum: float, with_measure: float, p: float) -> Gain:
    """Combine the AUCs and the test. p is 1 unless the cross-validated AUC rose."""
    if spectrum == 1:
        return Gain(spectrum, with_measure, 1.0, "the spectrum's AUC is already 1")
    if math.isnan(p):
        return Gain(spectrum, with_measure, 1.0, "the measure is a function of the band powers")
    if with_measure <= spectrum:
        return Gain(spectrum, with_measure, 1.0, "the AUC did not rise")
    return Gain(spectrum, with_measure, p)


def draw_folds(subjects: int, smaller_side: int, rng: np.random.Generator) -> Ints:
    """Assign subjects to folds, as repeats x subjects. No fold lacks the smaller side."""
    folds = np.arange(subjects) % min(FOLDS, smaller_side)
    return rng.permuted(np.tile(folds, (REPEATS, 1)), axis=1)


def paired_auc(differences: Floats, folds: Ints) -> float:
    """Return the share of held-out subjects whose first condition scores above their second."""
    labels = np.ones(len(differences))
    return _share_above_zero(_held_out_scores(differences, labels, folds, centre=False))


def group_auc(first: Floats, second: Floats, folds_first: Ints, folds_second: Ints) -> float:
    """Return how often a subject of the first group outscores one of the second in their fold."""
    features = np.vstack([first, second])
    # A shift changes no comparison, and keeps the sums of squares precise.
    features = features - np.median(features, axis=0)
    labels = np.repeat([1.0, -1.0], [len(first), len(second)])
    scores = _held_out_scores(features, labels, np.hstack([folds_first, folds_second]), centre=True)
    margins = [
        np.subtract.outer(repeat[: len(first)], repeat[len(first) :])[np.equal.outer(a, b)]
        for repeat, a, b in zip(scores, folds_first, folds_second, strict=True)
    ]
    return _share_above_zero(np.concatenate(margins))


def _share_above_zero(margins: Floats) -> float:
    return float(np.sign(margins).mean() + 1) / 2


def _held_out_scores(features: Floats, labels: Floats, folds: Ints, centre: bool) -> Floats:
    """Score each subject with the model fitted without their fold, as repeats x subjects."""
    count, width = folds.max() + 1, features.shape[1]
    training = folds[:, None, :] != np.arange(count)[:, None]
    shares = training.reshape(-1, len(features)).astype(float)
    sizes = shares.sum(axis=1, keepdims=True)
    shares /= sizes

    columns = np.column_stack([features, labels])
    products = (columns[:, :, None] * columns[:, None, :]).reshape(len(columns), -1)
    moments = raw = (shares @ products).reshape(-1, width + 1, width + 1)
    if centre:
        means = shares @ columns
        moments = raw - means[:, :, None] * means[:, None, :]

    # An infinite scale takes out a feature that is constant in the training subjects.
    variances, squares = (np.einsum("fii->fi", matrix)[:, :width] for matrix in (moments, raw))
    scales = np.sqrt(np.where(variances > ROUNDING * squares, variances, np.inf))
    correlations = moments[:, :width, :width] / scales[:, :, None] / scales[:, None, :]
    penalised = correlations + PENALTY / sizes[:, :, None] * np.eye(width)
    solved = np.linalg.solve(penalised, (moments[:, :width, width] / scales)[:, :, None])
    weights = (solved[:, :, 0] / scales).reshape(len(folds), count, width)
    scores: Floats = (weights[np.arange(len(folds))[:, None], folds] * features).sum(axis=2)
    return scores
