"""Supervised multi-cluster feature selection (Cai, Zhang and He 2010)."""

import warnings

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import lars_path

from eeginfo.arrays import Floats

Indices = NDArray[np.intp]


def class_codings(labels: Indices, rng: np.random.Generator) -> Floats:
    """Samples x (classes - 1): orthonormal, constant within classes, and summing to zero.

    Past two classes they are defined only up to a rotation, which is drawn at random.
    """
    classes, index = np.unique(labels, return_inverse=True)
    values = rng.standard_normal((len(classes), len(classes) - 1))
    return np.linalg.qr(np.column_stack([np.ones(len(labels)), values[index]])).Q[:, 1:]


def select_features(x: Floats, codings: Floats, counts: list[int]) -> list[Indices]:
    """For each count d, the d features with the largest coefficient in any LARS fit of size d.

    There are fewer where LARS cannot reach d: it fits at most one feature per sample.
    """
    scores = np.zeros((len(counts), x.shape[1]))
    most = min(max(counts), x.shape[1], len(x) - 1)
    for coding in codings.T:
        # Plain LARS spends a step on each change of sign, so allow more steps than features.
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            path = lars_path(x, coding * np.sqrt(len(x)), method="lar", max_iter=2 * most)[2]
        sizes = np.count_nonzero(path, axis=0)
        for row, count in enumerate(counts):
            size = sizes[sizes <= min(count, most)].max()
            scores[row] = np.maximum(scores[row], np.abs(path[:, (sizes == size).argmax()]))
    return [
        np.sort(np.argsort(-row, kind="stable")[: max(1, min(count, np.count_nonzero(row)))])
        for row, count in zip(scores, counts, strict=True)
    ]
