"""The measures as their definitions state them, without any of the library's shortcuts."""

from itertools import combinations

import numpy as np
from scipy import linalg
from statsmodels.tsa.api import VAR


def log_determinant(matrix, rows):
    return np.linalg.slogdet(matrix[np.ix_(rows, rows)])[1]


def mutual_information(covariance, a, b):
    a, b = list(a), list(b)
    parts = log_determinant(covariance, a) + log_determinant(covariance, b)
    return (parts - log_determinant(covariance, a + b)) / 2


def neural_complexity(x):
    correlation, n = np.corrcoef(x.T), x.shape[1]
    integration = [
        np.mean([-log_determinant(correlation, subset) / 2 for subset in combinations(range(n), k)])
        for k in range(1, n + 1)
    ]
    return sum((k - 1) / (n - 1) * integration[-1] - integration[k - 1] for k in range(1, n + 1))


def lagged_covariance(x, order):
    """Return the covariance of [x(t), x(t-1), ..., x(t-order)] under statsmodels' VAR fit."""
    fit = VAR(x).fit(order)
    n = x.shape[1]
    companion = np.eye(n * (order + 1), k=-n)
    companion[:n, : n * order] = np.hstack(fit.coefs)
    noise = linalg.block_diag(fit.sigma_u, np.zeros((n * order, n * order)))
    return linalg.solve_discrete_lyapunov(companion, noise)


def integrated_synergy(x, order, lags=None):
    n, covariance = x.shape[1], lagged_covariance(x, order)

    def information_in(channels):
        past = [lag * n + c for lag in lags or range(1, order + 1) for c in channels]
        return mutual_information(covariance, past, range(n))

    return information_in(range(n)) - max(map(information_in, combinations(range(n), (n + 1) // 2)))


def synergy_from_impulse_response(model, steps):
    """Return ψ without forming a covariance matrix, which loses too many digits if oversampled."""
    n, order = model.channels, model.order
    weights = np.hstack(list(model.coefficients)).astype(np.longdouble)
    response = np.zeros((order + steps, n, n), dtype=np.longdouble)
    response[order] = np.linalg.cholesky(model.noise_covariance)
    for step in range(order + 1, order + steps):
        response[step] = weights @ response[step - order : step][::-1].reshape(-1, n)
    lagged = [response[order - lag : len(response) - lag] for lag in range(order + 1)]
    design = np.concatenate(lagged, axis=1).swapaxes(1, 2).reshape(steps * n, -1)
    factor = np.linalg.qr(design.astype(float), mode="r")

    def conditional_entropy(channels):
        columns = [lag * n + c for lag in range(1, order + 1) for c in channels] + list(range(n))
        return np.log(np.abs(np.diag(np.linalg.qr(factor[:, columns], mode="r"))[-n:])).sum()

    return min(
        map(conditional_entropy, combinations(range(n), (n + 1) // 2))
    ) - conditional_entropy(range(n))


def qn_distance(values):
    """Return the order statistic of pairwise distances on which the Qn scale is based."""
    half = len(values) // 2 + 1
    return sorted(abs(a - b) for a, b in combinations(values, 2))[half * (half - 1) // 2 - 1]


def pci_st(response, baseline):
    """Return PCI-ST from a full distance matrix at each threshold."""
    _, sizes, directions = np.linalg.svd(response, full_matrices=False)
    count = np.argmax(np.cumsum(sizes**2) >= 0.99 * np.sum(sizes**2)) + 1

    def transitions(y, level):
        near = np.abs(y[:, None] - y[None, :]) <= level
        return np.sum(near[:, 1:] != near[:, :-1]) / len(y) ** 2

    total = 0
    for direction in directions[:count]:
        after, before = response @ direction, baseline @ direction
        if np.sqrt(np.mean(after**2) / np.mean(before**2)) > 1.1:
            levels = np.linspace(np.median(np.abs(before[:, None] - before)), np.ptp(after), 100)
            excess = max(transitions(after, e) - 1.2 * transitions(before, e) for e in levels)
            total += len(after) * max(excess, 0)
    return total
