"""The cross-validated AUC of a ridge classifier. Features are subjects x features.

Only scores of one fitted model are ever compared. Pooling the scores of several would bias the AUC
downwards, because each model leans away from the subjects that it has not seen.
"""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats

Ints = NDArray[np.int64]

FOLDS, REPEATS = 10, 20
# On standardised features. It steadies small samples, and fades into Fisher's discriminant.
PENALTY = 1.0
ROUNDING = 1e-12


def draw_folds(subjects: int, fewest: int, rng: np.random.Generator) -> Ints:
    """Each subject's fold, as repeats x subjects. `fewest` is the size of the smaller side."""
    dealt = np.arange(subjects) % min(FOLDS, fewest)
    return rng.permuted(np.tile(dealt, (REPEATS, 1)), axis=1)


def paired_auc(differences: Floats, folds: Ints) -> float:
    """The share of held-out subjects whose first condition scores above their second."""
    labels = np.ones(len(differences))
    return _share_above_zero(_held_out_scores(differences, labels, folds, centre=False))


def group_auc(first: Floats, second: Floats, folds_first: Ints, folds_second: Ints) -> float:
    """How often a subject of the first group scores above one of the second in the same fold."""
    features = np.vstack([first, second])
    # A shift changes no comparison, and keeps the sums of squares precise.
    features = features - np.median(features, axis=0)
    labels = np.repeat([1.0, -1.0], [len(first), len(second)])
    scores = _held_out_scores(features, labels, np.hstack([folds_first, folds_second]), centre=True)
    leads = [
        np.subtract.outer(own[: len(first)], own[len(first) :])[np.equal.outer(a, b)]
        for own, a, b in zip(scores, folds_first, folds_second, strict=True)
    ]
    return _share_above_zero(np.concatenate(leads))


def _share_above_zero(leads: Floats) -> float:
    return float(np.sign(leads).mean() + 1) / 2


def _held_out_scores(features: Floats, labels: Floats, folds: Ints, centre: bool) -> Floats:
    """Repeats x subjects, each scored by the model that was fitted without their fold."""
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
    variances, squares = (np.einsum("fii->fi", one)[:, :width] for one in (moments, raw))
    scales = np.sqrt(np.where(variances > ROUNDING * squares, variances, np.inf))
    correlations = moments[:, :width, :width] / scales[:, :, None] / scales[:, None, :]
    penalised = correlations + PENALTY / sizes[:, :, None] * np.eye(width)
    solved = np.linalg.solve(penalised, (moments[:, :width, width] / scales)[:, :, None])
    weights = (solved[:, :, 0] / scales).reshape(len(folds), count, width)
    scores: Floats = (weights[np.arange(len(folds))[:, None], folds] * features).sum(axis=2)
    return scores
