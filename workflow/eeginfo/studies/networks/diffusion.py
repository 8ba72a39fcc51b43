"""Graph diffusion distance (Hammond et al. 2013)."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy import optimize

from eeginfo.arrays import Floats

TIMES_PER_DECADE = 16
# Every peak on the grid that comes this near the highest is refined, since it may end up higher.
RIVAL_SHARE = 0.9

Spectrum = tuple[Floats, Floats]


def diffusion_distances(graphs: Sequence[Floats] | Floats) -> Floats:
    """The maximum over t of the Frobenius norm of exp(-t L1) - exp(-t L2), for each two graphs."""
    spectra = [_decompose(graph) for graph in graphs]
    distances = np.zeros((len(graphs), len(graphs)))
    for a, b in combinations(range(len(graphs)), 2):
        if not np.array_equal(graphs[a], graphs[b]):
            distances[a, b] = distances[b, a] = _distance(spectra[a], spectra[b])
    return distances


def _decompose(weights: Floats) -> Spectrum:
    rates, modes = np.linalg.eigh(np.diag(weights.sum(axis=1)) - weights)
    return np.where(rates > 1e-12 * rates[-1], rates, 0), modes


def _distance(first: Spectrum, second: Spectrum) -> float:
    overlap = (first[1].T @ second[1]) ** 2
    rates = np.r_[first[0], second[0]]
    ends = np.log([0.02 / rates.max(), 50 / rates[rates > 0].min()])
    log_times = np.linspace(ends[0], ends[1], round(TIMES_PER_DECADE * np.ptp(ends) / np.log(10)))

    a, b = (np.exp(-np.outer(np.exp(log_times), spectrum[0])) for spectrum in (first, second))
    curve = (a**2).sum(axis=1) + (b**2).sum(axis=1) - 2 * ((a @ overlap) * b).sum(axis=1)

    def squared_norm(log_time: float) -> float:
        # A sum of squares, where the faster form above loses digits between similar graphs.
        a, b = (np.exp(-np.exp(log_time) * spectrum[0]) for spectrum in (first, second))
        return float(np.vdot(overlap, (a[:, None] - b) ** 2))

    inner = curve[1:-1]
    peaks = (
        (inner > curve[:-2] + 1e-12) & (inner >= curve[2:]) & (inner > RIVAL_SHARE * curve.max())
    )
    best = squared_norm(log_times[curve.argmax()])
    for peak in np.flatnonzero(peaks):
        bounds = log_times[peak], log_times[peak + 2]
        found = optimize.minimize_scalar(
            lambda t: -squared_norm(t), bounds=bounds, method="bounded"
        )
        best = max(best, -found.fun)
    return float(np.sqrt(best))
