"""Integrated information measures other than ψ, from Mediano, Seth and Barrett (2019), in nats.

X is the past and Y the present of a VAR(1) model, and X_k and Y_k are those of part k. Each measure
but causal density is the unnormalised minimum over the even bipartitions (cuts).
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
    """A VAR(1) model and a batch of its bipartitions.

    The last three fields are cuts x channels x channels. `same_part` is True where two channels
    lie in the same part. `part_coefficients` are those of each part's present regressed on that
    part's past, and `residual` is the residual covariance of those regressions.
    """

    coefficients: Floats
    noise: Floats
    covariance: Floats
    same_part: NDArray[np.bool_]
    part_coefficients: Floats
    residual: Floats

    @property
    def information(self) -> float:
        """I(X;Y) of the whole system."""
        return float(_log_det(self.covariance) - _log_det(self.noise)) / 2


def phi(model: VarModel) -> float:
    """Return whole-minus-sum Φ, I(X;Y) - Σ I(X_k;Y_k). Redundant parts make it negative."""
    return _minimum_over_cuts(model, lambda cuts: cuts.information - _parts_information(cuts))


def stochastic_interaction(model: VarModel) -> float:
    """Return the stochastic interaction, Σ H(Y_k | X_k) - H(Y | X)."""
    return _minimum_over_cuts(
        model, lambda cuts: (_log_det(cuts.residual) - _log_det(cuts.noise)) / 2
    )


def phi_star(model: VarModel) -> float:
    """Return Φ*, I(X;Y) minus the information of a decoder that assumes independent parts."""
    return _minimum_over_cuts(model, lambda cuts: cuts.information - _mismatched_information(cuts))


def phi_g(model: VarModel) -> float:
    """Return Φ_G, the KL divergence from the nearest model without lagged links between parts."""
    return _minimum_over_cuts(model, _divergence_from_disconnected)


def causal_density(model: VarModel) -> float:
    """Return the mean over ordered channel pairs of I(X_j ; Y_i | all other pasts)."""
    partial_variances = 1 / np.diag(np.linalg.inv(model.covariance()))
    variance_ratios = (
        model.coefficients[0] ** 2 * partial_variances / np.diag(model.noise_covariance)[:, None]
    )
    return float(np.log1p(variance_ratios[~np.eye(model.channels, dtype=bool)]).mean() / 2)


def _log_det(matrices: Floats) -> Floats:
    return np.linalg.slogdet(matrices)[1]


def _minimum_over_cuts(model: VarModel, measure: Callable[[Cuts], Floats]) -> float:
    return float(min(measure(cuts).min() for cuts in _even_cuts(model)))


def _even_cuts(model: VarModel) -> Iterator[Cuts]:
    """Yield, in batches, each bipartition whose parts differ by at most one channel in size."""
    n = model.channels
    if not 2 <= n <= MAX_CHANNELS:
        raise NotComputable(
            f"all bipartitions can be tried for 2 to {MAX_CHANNELS} channels, not {n}"
        )
    covariance, coefficients = model.covariance(), model.coefficients[0]
    parts = (part for part in combinations(range(n), n // 2) if n % 2 or part[0] == 0)
    while batch := list(islice(parts, BATCH)):
        in_first_part = (np.array(batch)[:, :, None] == np.arange(n)).any(axis=1)
        same_part = in_first_part[:, :, None] == in_first_part[:, None, :]
        lagged_covariance = coefficients @ covariance * same_part
        part_coefficients = lagged_covariance @ np.linalg.inv(covariance * same_part)
        residual = covariance * same_part - part_coefficients @ lagged_covariance.swapaxes(1, 2)
        yield Cuts(
            coefficients, model.noise_covariance, covariance, same_part, part_coefficients, residual
        )


def _parts_information(cuts: Cuts) -> Floats:
    """Return Σ I(X_k;Y_k) for each cut."""
    return (_log_det(cuts.covariance * cuts.same_part) - _log_det(cuts.residual)) / 2


def _mismatched_information(cuts: Cuts) -> Floats:
    """Return the mismatched decoding information of each cut: the maximum of I*(β).

    I* is concave in β, so a golden-section search finds the maximum. In the eigenbasis used here,
    each evaluation is a sum of scalar terms.
    """
    root, precision = np.linalg.cholesky(cuts.covariance), np.linalg.inv(cuts.residual)
    mapped = precision @ cuts.part_coefficients @ root
    eigenvalues, eigenvectors = np.linalg.eigh(
        (cuts.part_coefficients @ root).swapaxes(1, 2) @ mapped
    )
    weights = ((root.T @ mapped @ eigenvectors) ** 2).sum(axis=1)
    slope = (precision * cuts.covariance).sum(axis=(1, 2)) - len(root)

    def information(share: Floats) -> Floats:
        beta = (share / (1 - share))[:, None]  # maps (0, 1) to all β above 0
        terms = np.log1p(beta * eigenvalues) - beta**2 * weights / (1 + beta * eigenvalues)
        return (terms.sum(axis=1) + beta[:, 0] * slope) / 2

    low, high = np.zeros(len(eigenvalues)), np.full(len(eigenvalues), 0.999)
    for _ in range(GOLDEN_STEPS):
        left, right = low + 0.382 * (high - low), low + 0.618 * (high - low)
        rising = information(left) < information(right)
        low, high = np.where(rising, left, low), np.where(rising, high, right)
    return information((low + high) / 2)


def _divergence_from_disconnected(cuts: Cuts) -> Floats:
    """Return Φ_G of each cut, by iterated generalised least squares.

    It alternates between the best within-part coefficients for a noise covariance, and the residual
    covariance of those coefficients.
    """
    rows, columns = (
        index.reshape(len(cuts.same_part), -1) for index in np.nonzero(cuts.same_part)[1:]
    )
    fitted = cuts.part_coefficients.copy()
    divergences = np.full(len(cuts.same_part), np.inf)
    active = np.arange(len(divergences))
    for _ in range(MAX_ITERATIONS):
        error = cuts.coefficients - fitted[active]
        noise = cuts.noise + error @ cuts.covariance @ error.swapaxes(1, 2)
        latest = (_log_det(noise) - _log_det(cuts.noise)) / 2
        improvements = divergences[active] - latest
        divergences[active] = latest
        # Abandon a cut that would need a thousand more such steps to catch up with the best.
        improving = (improvements > TOLERANCE) & (latest - 1000 * improvements <= divergences.min())
        if not improving.any():
            return divergences
        active = active[improving]
        precision = np.linalg.inv(noise[improving])
        free_rows, free_columns = rows[active], columns[active]
        cut = np.arange(len(active))[:, None]
        system = precision[cut[:, :, None], free_rows[:, :, None], free_rows[:, None, :]]
        system *= cuts.covariance[free_columns[:, :, None], free_columns[:, None, :]]
        target = (precision @ cuts.coefficients @ cuts.covariance)[cut, free_rows, free_columns]
        solution = np.linalg.solve(system, target[:, :, None])[:, :, 0]
        fitted[active[:, None], free_rows, free_columns] = solution
    raise NotComputable("the search for the nearest disconnected model did not converge")
