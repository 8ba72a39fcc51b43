"""The contrast's measures as a researcher would write them with the peer libraries."""

from itertools import combinations

import numpy as np
from scipy import linalg
from statsmodels.tsa.api import VAR

from eeginfo.arrays import Floats


def log_det(matrix: Floats, rows: list[int]) -> float:
    return float(np.linalg.slogdet(matrix[np.ix_(rows, rows)])[1])


def bic_order(x: Floats) -> int:
    return int(VAR(x).select_order(60).bic)


def lempel_ziv(x: Floats) -> int:
    import antropy

    centred = x - x.mean(axis=0)
    loadings = np.linalg.svd(centred, full_matrices=False).Vh[0]
    component = centred @ (loadings * np.sign(loadings[np.abs(loadings).argmax()]))
    return int(antropy.lziv_complexity(component > np.median(component)))


def neural_complexity(x: Floats) -> float:
    r, n = np.atleast_2d(np.corrcoef(x.T)), x.shape[1]
    means = [
        -np.mean([log_det(r, list(s)) for s in combinations(range(n), k)]) / 2
        for k in range(1, n + 1)
    ]
    return float(sum(k / (n - 1) * means[-1] - means[k] for k in range(n)))


def integrated_synergy(x: Floats, order: int, lags: list[int]) -> float:
    fit, n = VAR(x).fit(order), x.shape[1]
    companion = np.eye(n * (order + 1), k=-n)
    companion[:n, : n * order] = np.hstack(fit.coefs)
    joint = linalg.solve_discrete_lyapunov(companion, np.pad(fit.sigma_u, (0, n * order)))

    def conditional_entropy(channels: tuple[int, ...]) -> float:
        past = [lag * n + channel for lag in lags for channel in channels]
        return (log_det(joint, [*range(n), *past]) - log_det(joint, past)) / 2

    return min(map(conditional_entropy, combinations(range(n), n // 2))) - conditional_entropy(
        tuple(range(n))
    )


def interaction_information(x: Floats) -> Floats:
    r = np.atleast_2d(np.corrcoef(x.T))
    triplets = combinations(range(len(r)), 3)
    return np.array(
        [
            log_det(r, list(t)) - sum(log_det(r, list(p)) for p in combinations(t, 2))
            for t in triplets
        ]
    ) / np.log(4)


def all_measures(x: Floats) -> dict[str, float]:
    order, ii = bic_order(x), interaction_information(x)
    return {
        "lz1": lempel_ziv(x),
        "lz2": lempel_ziv(x / x.std(axis=0)),
        "c_n": neural_complexity(x),
        "psi_p1": integrated_synergy(x, 1, [1]),
        "psi_bic": integrated_synergy(x, order, list(range(1, order + 1))),
        "psi_bic_lag": integrated_synergy(x, order, [order]),
        "ii_redundancy": float(ii.clip(min=0).mean()),
        "ii_synergy": float(-ii.clip(max=0).mean()),
    }
