"""Supervised multi-cluster feature selection (Cai, Zhang and He 2010)."""

import warnings

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel

Indices = NDArray[np.intp]
# scikit-learn ends the path at this covariance per sample.
EXPLAINED = float(np.finfo(np.float32).eps)
# Rounding decides between features this near to a tie, or to depending on those in the fit.
CLOSE_CALL = 1e-8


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


def lars_fits(x: Floats, y: Floats, most: int) -> Floats:
    """Return the coefficients along the LARS path (steps x features), until `most` are non-zero.

    Least-angle regression (Efron et al. 2004) takes the same steps here as in scikit-learn, but
    stops where the next feature is linearly dependent on those in the fit. scikit-learn goes on
    there, with coefficients that are all rounding error.
    """
    # Plain LARS spends a step on each change of sign, so allow more steps than features.
    steps = 2 * most
    path = _path(np.ascontiguousarray(x), np.ascontiguousarray(y), most, steps)
    if len(path):
        return path

    from sklearn.exceptions import ConvergenceWarning  # slow to import, and seldom needed
    from sklearn.linear_model import lars_path

    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return np.asarray(lars_path(x, y, method="lar", max_iter=steps)[2].T)


@kernel
def _path(x: Floats, y: Floats, most: int, steps: int) -> Floats:
    """Without rows after a near tie. Plain loops compile in a fraction of the time."""
    samples, features = x.shape
    path, factor = np.zeros((steps + 1, features)), np.zeros((most, most))
    covariances, slopes, taken = np.zeros(features), np.zeros(features), np.zeros(features)
    signs, direction, active = np.zeros(most), np.zeros(most), np.zeros(most, np.int64)
    for sample in range(samples):
        for feature in range(features):
            covariances[feature] += x[sample, feature] * y[sample]

    size, flipped = 0, False
    for step in range(steps):
        best, top, second = 0, 0.0, 0.0
        for feature in range(features):
            value = 0.0 if taken[feature] else abs(covariances[feature])
            if value > top:
                best, top, second = feature, value, top
            elif value > second:
                second = value
        if size == most or top / samples <= EXPLAINED:
            return path[: step + 1]
        if top - second < CLOSE_CALL * top:
            return path[:0]

        if not flipped:  # one more row of the Cholesky factor of the active features' products
            active[size], taken[best], signs[size] = best, 1, 1 if covariances[best] > 0 else -1
            for row in range(size + 1):
                product = 0.0
                for sample in range(samples):
                    product += x[sample, best] * x[sample, active[row]]
                rest = product
                for column in range(row):
                    rest -= factor[row, column] * factor[size, column]
                if row == size and rest < CLOSE_CALL * product:
                    return path[: step + 1]
                factor[size, row] = rest / factor[row, row] if row < size else np.sqrt(rest)
            size += 1

        # The direction that makes equal angles with all active features.
        length = 0.0
        for row in range(size):
            rest = signs[row]
            for column in range(row):
                rest -= factor[row, column] * direction[column]
            direction[row] = rest / factor[row, row]
            length += direction[row] * direction[row]
        cosine = 1 / np.sqrt(length)
        for row in range(size - 1, -1, -1):
            rest = cosine * direction[row]
            for column in range(row + 1, size):
                rest -= factor[column, row] * direction[column]
            direction[row] = rest / factor[row, row]
        for feature in range(features):
            slopes[feature] = 0
        for sample in range(samples):
            along = 0.0
            for row in range(size):
                along += x[sample, active[row]] * direction[row]
            for feature in range(features):
                slopes[feature] += x[sample, feature] * along

        # Go on until another feature catches up.
        stride = top / cosine
        for feature in range(features):
            if not taken[feature]:
                for side in (-1, 1):
                    meets = (top + side * covariances[feature]) / (cosine + side * slopes[feature])
                    if 0 < meets < stride:
                        stride = meets
        crossed, soonest = -1, stride
        for row in range(size):
            earlier = path[step, active[row]]
            path[step + 1, active[row]] = earlier + stride * direction[row]
            if 0 < -earlier / direction[row] < soonest:
                crossed, soonest = row, -earlier / direction[row]
        flipped = crossed >= 0
        if flipped:  # scikit-learn turns only the first coefficient that passed through zero
            signs[crossed] = -signs[crossed]
        for feature in range(features):
            covariances[feature] -= stride * slopes[feature]
    return path
