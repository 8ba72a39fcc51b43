"""Supervised multi-cluster feature selection (Cai, Zhang and He 2010)."""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.studies.networks.lars import lars_fits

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
        path = lars_fits(x, coding * np.sqrt(len(x)), most)
        sizes = np.count_nonzero(path, axis=1)
        allowed = sizes <= np.minimum(counts, most)[:, None]
        scores = np.maximum(scores, np.abs(path[np.where(allowed, sizes, -1).argmax(axis=1)]))
    ranked = np.argsort(-scores, axis=1, kind="stable")
    lengths = np.minimum(counts, np.count_nonzero(scores, axis=1)).clip(min=1)
    return [np.sort(row[:length]) for row, length in zip(ranked, lengths, strict=True)]
