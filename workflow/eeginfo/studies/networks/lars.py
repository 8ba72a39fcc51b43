"""Least-angle regression (Efron et al. 2004), step for step as scikit-learn takes it.

It ends where a feature would join that depends on those in the fit. scikit-learn goes on there,
with coefficients that are all rounding error.
"""

import warnings

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel

# scikit-learn ends the path at this covariance per sample.
EXPLAINED = float(np.finfo(np.float32).eps)
# Rounding decides between features this near to a tie, or to depending on those in the fit.
CLOSE_CALL = 1e-8


def lars_fits(x: Floats, y: Floats, most: int) -> Floats:
    """Steps x features: the coefficients along the path, at least until `most` are in use."""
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
