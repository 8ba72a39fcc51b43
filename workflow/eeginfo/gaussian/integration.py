"""The other measures of integrated information of Mediano, Seth and Barrett (2019), in nats.

X is the past and Y the present of a VAR(1) model. Each measure is the minimum over the even
bipartitions, without normalisation.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.errors import NotComputable
from eeginfo.gaussian.var import VarModel

MAX_CHANNELS = 16
BATCH = 256
GOLDEN_STEPS = 45
MAX_ITERATIONS, TOLERANCE = 20_000, 1e-11


@dataclass(frozen=True)
class Cuts:
    """A batch of bipartitions. `same` is True for each two channels that share a part.

    `own` regresses each part's present on its own past, and `residual` is what that leaves.
    """

    coefficients: Floats
    noise: Floats
    covariance: Floats
    same: NDArray[np.bool_]
    own: Floats
    residual: Floats

    @property
    def information(self) -> float:
        return float(_log_det(self.covariance) - _log_det(self.noise)) / 2


def phi(model: VarModel) -> float:
    """I(X;Y) less the sum of each part's own. Redundant parts make it negative."""
    return _least(
        model,
        lambda c: c.information - (_log_det(c.covariance * c.same) - _log_det(c.residual)) / 2,
    )


def stochastic_interaction(model: VarModel) -> float:
    """The sum of H(Y_k | X_k), less H(Y | X)."""
    return _least(model, lambda cuts: (_log_det(cuts.residual) - _log_det(cuts.noise)) / 2)


def phi_star(model: VarModel) -> float:
    """I(X;Y) less what a decoder gets that takes the parts to be independent."""
    return _least(model, lambda cuts: cuts.information - _mismatched_information(cuts))


def phi_g(model: VarModel) -> float:
    """The divergence from the nearest model in which no part's past acts on the other's present."""
    return _least(model, _nearest_disconnected)


def causal_density(model: VarModel) -> float:
    """The mean over ordered pairs of I(X_j ; Y_i | all other pasts)."""
    unique = 1 / np.diag(np.linalg.inv(model.covariance()))
    gains = model.coefficients[0] ** 2 * unique / np.diag(model.noise_covariance)[:, None]
    return float(np.log1p(gains[~np.eye(model.channels, dtype=bool)]).mean() / 2)


def _log_det(matrices: Floats) -> Floats:
    return np.linalg.slogdet(matrices)[1]


def _least(model: VarModel, measure: Callable[[Cuts], Floats]) -> float:
    return float(min(measure(cuts).min() for cuts in _all_cuts(model)))


def _all_cuts(model: VarModel) -> Iterator[Cuts]:
    n = model.channels
    if not 2 <= n <= MAX_CHANNELS:
        raise NotComputable(
            f"all bipartitions can be tried for 2 to {MAX_CHANNELS} channels, not {n}"
        )
    covariance, coefficients = model.covariance(), model.coefficients[0]
    parts = (part for part in combinations(range(n), n // 2) if n % 2 or part[0] == 0)
    while batch := list(islice(parts, BATCH)):
        member = (np.array(batch)[:, :, None] == np.arange(n)).any(axis=1)
        same = member[:, :, None] == member[:, None, :]
        lagged = coefficients @ covariance * same
        own = lagged @ np.linalg.inv(covariance * same)
        residual = covariance * same - own @ lagged.swapaxes(1, 2)
        yield Cuts(coefficients, model.noise_covariance, covariance, same, own, residual)


def _mismatched_information(cuts: Cuts) -> Floats:
    """The maximum of I*(β), which is concave, and a sum of scalar terms in the right basis."""
    root, precision = np.linalg.cholesky(cuts.covariance), np.linalg.inv(cuts.residual)
    mapped = precision @ cuts.own @ root
    gains, axes = np.linalg.eigh((cuts.own @ root).swapaxes(1, 2) @ mapped)
    weights = ((root.T @ mapped @ axes) ** 2).sum(axis=1)
    slope = (precision * cuts.covariance).sum(axis=(1, 2)) - len(root)

    def information(share: Floats) -> Floats:
        beta = (share / (1 - share))[:, None]  # all β above 0
        terms = np.log1p(beta * gains) - beta**2 * weights / (1 + beta * gains)
        return (terms.sum(axis=1) + beta[:, 0] * slope) / 2

    low, high = np.zeros(len(gains)), np.full(len(gains), 0.999)
    for _ in range(GOLDEN_STEPS):
        left, right = low + 0.382 * (high - low), low + 0.618 * (high - low)
        rising = information(left) < information(right)
        low, high = np.where(rising, left, low), np.where(rising, high, right)
    return information((low + high) / 2)


def _nearest_disconnected(cuts: Cuts) -> Floats:
    """Alternate between the best coefficients for a noise covariance, and the noise they leave."""
    rows, columns = (index.reshape(len(cuts.same), -1) for index in np.nonzero(cuts.same)[1:])
    fitted, values = cuts.own.copy(), np.full(len(cuts.same), np.inf)
    active = np.arange(len(values))
    for _ in range(MAX_ITERATIONS):
        error = cuts.coefficients - fitted[active]
        noise = cuts.noise + error @ cuts.covariance @ error.swapaxes(1, 2)
        latest = (_log_det(noise) - _log_det(cuts.noise)) / 2
        gains, values[active] = values[active] - latest, latest
        # A cut that would need a thousand more such gains to catch up with the best is left.
        going = (gains > TOLERANCE) & (latest - 1000 * gains <= values.min())
        if not going.any():
            return values
        active, precision = active[going], np.linalg.inv(noise[going])
        r, c, each = rows[active], columns[active], np.arange(len(active))[:, None]
        system = precision[each[:, :, None], r[:, :, None], r[:, None, :]]
        system *= cuts.covariance[c[:, :, None], c[:, None, :]]
        target = (precision @ cuts.coefficients @ cuts.covariance)[each, r, c]
        fitted[active[:, None], r, c] = np.linalg.solve(system, target[:, :, None])[:, :, 0]
    raise NotComputable("the search for the nearest disconnected model did not converge")
