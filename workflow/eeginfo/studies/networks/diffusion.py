"""Graph diffusion distance (Hammond et al. 2013)."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy import optimize

from eeginfo.arrays import Floats

TIMES_PER_DECADE = 16
# Every peak on the time grid above this fraction of the highest is refined, since it may win.
PEAK_FRACTION = 0.9

# The eigenvalues and eigenvectors of a graph's Laplacian.
Spectrum = tuple[Floats, Floats]


def diffusion_distances(graphs: Sequence[Floats] | Floats) -> Floats:
    """Return the matrix of diffusion distances between graphs, given their weight matrices.

    The distance is the maximum over t of the Frobenius norm of exp(-t L1) - exp(-t L2), where L1
    and L2 are the Laplacians.
    """
    spectra = [_laplacian_spectrum(graph) for graph in graphs]
    distances = np.zeros((len(graphs), len(graphs)))
    for a, b in combinations(range(len(graphs)), 2):
        if not np.array_equal(graphs[a], graphs[b]):
            distances[a, b] = distances[b, a] = _distance(spectra[a], spectra[b])
    return distances


def _laplacian_spectrum(weights: Floats) -> Spectrum:
    eigenvalues, eigenvectors = np.linalg.eigh(np.diag(weights.sum(axis=1)) - weights)
    return np.where(eigenvalues > 1e-12 * eigenvalues[-1], eigenvalues, 0), eigenvectors


def _distance(first: Spectrum, second: Spectrum) -> float:
    """Search a logarithmic grid of diffusion times, and refine its highest peaks."""
    overlap = (first[1].T @ second[1]) ** 2
    rates = np.r_[first[0], second[0]]
    log_limits = np.log([0.02 / rates.max(), 50 / rates[rates > 0].min()])
    n_times = round(TIMES_PER_DECADE * np.ptp(log_limits) / np.log(10))
    log_times = np.linspace(log_limits[0], log_limits[1], n_times)

    a, b = (np.exp(-np.outer(np.exp(log_times), spectrum[0])) for spectrum in (first, second))
    squared_norms = (a**2).sum(axis=1) + (b**2).sum(axis=1) - 2 * ((a @ overlap) * b).sum(axis=1)

    def squared_norm(log_time: float) -> float:
        # A sum of squares, where the faster form above loses digits between similar graphs.
        a, b = (np.exp(-np.exp(log_time) * spectrum[0]) for spectrum in (first, second))
        return float(np.vdot(overlap, (a[:, None] - b) ** 2))

    inner = squared_norms[1:-1]
    peaks = (
        (inner > squared_norms[:-2] + 1e-12)
        & (inner >= squared_norms[2:])
        & (inner > PEAK_FRACTION * squared_norms.max())
    )
    best = squared_norm(log_times[squared_norms.argmax()])
    for peak in np.flatnonzero(peaks):
        bounds = log_times[peak], log_times[peak + 2]
        optimum = optimize.minimize_scalar(
            lambda t: -squared_norm(t), bounds=bounds, method="bounded"
        )
        best = max(best, -optimum.fun)
    return float(np.sqrt(best))
