"""The cross-validated AUC of a ridge classifier. Features are subjects x features.

Only scores of one fitted model are ever compared. Pooling the scores of several would bias the AUC
downwards, because each model is shifted away from the subjects who were held out.
"""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats

Ints = NDArray[np.int64]

FOLDS, REPEATS = 10, 20
# The ridge penalty on standardised features. In large samples the fit nears Fisher's discriminant.
PENALTY = 1.0
ROUNDING = 1e-12


def draw_folds(subjects: int, smaller_side: int, rng: np.random.Generator) -> Ints:
    """Assign subjects to folds, as repeats x subjects. Each fold gets one of the smaller side."""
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
