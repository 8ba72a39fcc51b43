"""Supervised multi-cluster feature selection (MCFS; Cai, Zhang and He 2010), by LARS."""

import warnings

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel

Indices = NDArray[np.intp]
# scikit-learn ends the path at this covariance per sample.
MIN_COVARIANCE = float(np.finfo(np.float32).eps)
# Within this relative distance of a tie or of linear dependence, rounding error would decide.
TIE_TOLERANCE = 1e-8


def class_codings(labels: Indices, rng: np.random.Generator) -> Floats:
    """Return the regression targets of MCFS, as samples x (classes - 1).

    The columns are orthonormal, constant within classes, and sum to zero. With more than two
    classes they are defined only up to a rotation, which is drawn at random.
    """
    classes, index = np.unique(labels, return_inverse=True)
    values = rng.standard_normal((len(classes), len(classes) - 1))
    return np.linalg.qr(np.column_stack([np.ones(len(labels)), values[index]])).Q[:, 1:]


def select_features(x: Floats, codings: Floats, counts: list[int]) -> list[Indices]:
    """For each count d, return the d features with the largest coefficients in size-d LARS fits.

    There is one fit for each column of `codings`. Fewer features are returned where LARS cannot
    reach d, since it fits fewer features than there are samples.
    """
    scores = np.zeros((len(counts), x.shape[1]))
    max_size = min(max(counts), x.shape[1], len(x) - 1)
    for coding in codings.T:
        path = lars_coefficients(x, coding * np.sqrt(len(x)), max_size)
        sizes = np.count_nonzero(path, axis=1)
        allowed = sizes <= np.minimum(counts, max_size)[:, None]
        largest_allowed = np.where(allowed, sizes, -1).argmax(axis=1)
        scores = np.maximum(scores, np.abs(path[largest_allowed]))
    ranked = np.argsort(-scores, axis=1, kind="stable")
    lengths = np.minimum(counts, np.count_nonzero(scores, axis=1)).clip(min=1)
    return [np.sort(row[:length]) for row, length in zip(ranked, lengths, strict=True)]


def lars_coefficients(x: Floats, y: Floats, max_size: int) -> Floats:
    """Return the LARS path as steps x features, at least until `max_size` features are active.

    Least-angle regression (Efron et al. 2004) takes the same steps here as in scikit-learn, but
    stops where the next feature is linearly dependent on those in the fit. scikit-learn goes on
    there, with coefficients that are all rounding error.
    """
    # Plain LARS spends a step on each change of sign, so allow more steps than features.
    steps = 2 * max_size
    path = _lars_path(np.ascontiguousarray(x), np.ascontiguousarray(y), max_size, steps)
    if len(path):
        return path

    from sklearn.exceptions import ConvergenceWarning  # slow to import, and seldom needed
    from sklearn.linear_model import lars_path

    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return np.asarray(lars_path(x, y, method="lar", max_iter=steps)[2].T)


@kernel
def _lars_path(x: Floats, y: Floats, max_size: int, steps: int) -> Floats:
    """Return the LARS path, or no rows if two features nearly tie and scikit-learn must decide.

    Plain loops compile in a fraction of the time that array expressions take.
    """
    samples, features = x.shape
    path, cholesky = np.zeros((steps + 1, features)), np.zeros((max_size, max_size))
    covariances, slopes, is_active = np.zeros(features), np.zeros(features), np.zeros(features)
    signs, direction, active = np.zeros(max_size), np.zeros(max_size), np.zeros(max_size, np.int64)
    for sample in range(samples):
        for feature in range(features):
            covariances[feature] += x[sample, feature] * y[sample]

    size, flipped = 0, False
    for step in range(steps):
        best, largest, runner_up = 0, 0.0, 0.0
        for feature in range(features):
            value = 0.0 if is_active[feature] else abs(covariances[feature])
            if value > largest:
                best, largest, runner_up = feature, value, largest
            elif value > runner_up:
                runner_up = value
        if size == max_size or largest / samples <= MIN_COVARIANCE:
            return path[: step + 1]
        if largest - runner_up < TIE_TOLERANCE * largest:
            return path[:0]

        if not flipped:  # one more row of the Cholesky factor of the active features' Gram matrix
            active[size] = best
            is_active[best] = 1
            signs[size] = 1 if covariances[best] > 0 else -1
            for row in range(size + 1):
                product = 0.0
                for sample in range(samples):
                    product += x[sample, best] * x[sample, active[row]]
                remainder = product
                for column in range(row):
                    remainder -= cholesky[row, column] * cholesky[size, column]
                if row == size and remainder < TIE_TOLERANCE * product:
                    return path[: step + 1]
                cholesky[size, row] = (
                    remainder / cholesky[row, row] if row < size else np.sqrt(remainder)
                )
            size += 1

        # The direction that makes equal angles with all active features.
        length = 0.0
        for row in range(size):
            remainder = signs[row]
            for column in range(row):
                remainder -= cholesky[row, column] * direction[column]
            direction[row] = remainder / cholesky[row, row]
            length += direction[row] * direction[row]
        cosine = 1 / np.sqrt(length)
        for row in range(size - 1, -1, -1):
            remainder = cosine * direction[row]
            for column in range(row + 1, size):
                remainder -= cholesky[column, row] * direction[column]
            direction[row] = remainder / cholesky[row, row]
        for feature in range(features):
            slopes[feature] = 0
        for sample in range(samples):
            equiangular = 0.0
            for row in range(size):
                equiangular += x[sample, active[row]] * direction[row]
            for feature in range(features):
                slopes[feature] += x[sample, feature] * equiangular

        # Advance until another feature is as correlated with the residual as the active ones.
        step_length = largest / cosine
        for feature in range(features):
            if not is_active[feature]:
                for side in (-1, 1):
                    catch_up = (largest + side * covariances[feature]) / (
                        cosine + side * slopes[feature]
                    )
                    if 0 < catch_up < step_length:
                        step_length = catch_up
        crossed, soonest = -1, step_length
        for row in range(size):
            coefficient = path[step, active[row]]
            path[step + 1, active[row]] = coefficient + step_length * direction[row]
            if 0 < -coefficient / direction[row] < soonest:
                crossed, soonest = row, -coefficient / direction[row]
        flipped = crossed >= 0
        if flipped:  # scikit-learn flips the sign only of the first coefficient to cross zero
            signs[crossed] = -signs[crossed]
        for feature in range(features):
            covariances[feature] -= step_length * slopes[feature]
    return path
