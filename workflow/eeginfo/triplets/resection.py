"""Redundancy and synergy inside and outside the resection."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from scipy.sparse.csgraph import laplacian

from eeginfo.arrays import Floats
from eeginfo.seeds import random_stream
from eeginfo.triplets.analysis import neighbours

Row = dict[str, Any]

COLUMNS = [
    *("subject", "band", "estimator", "r_in", "r_out", "s_in", "s_out", "r_in_over_s_out"),
    *("s_in_over_s_out", "r_in_over_r_out", "r_total", "s_total", "n_in", "n_out", "r_out_mean"),
    *("s_out_mean", "auc_r", "p_r", "auc_lsi", "p_lsi", "outcome", "note"),
]
RATIOS = [("r_in", "s_out"), ("s_in", "s_out"), ("r_in", "r_out")]
PERMUTATIONS = 9999


def resection_rows(
    subject: str, outcome: str, electrodes: Sequence[Row], seed: int
) -> Iterator[Row]:
    for band, estimator in dict.fromkeys((row["band"], row["estimator"]) for row in electrodes):
        rows = [row for row in electrodes if (row["band"], row["estimator"]) == (band, estimator)]
        key = {"subject": subject, "band": band, "estimator": estimator, "outcome": outcome}
        rng = random_stream(seed, "resection", subject, band, estimator)
        yield dict.fromkeys(COLUMNS, np.nan) | key | _compare(rows, rng)


def _compare(rows: Sequence[Row], rng: np.random.Generator) -> Row:
    r, s, lsi = (np.array([row[name] for row in rows]) for name in ("redundancy", "synergy", "lsi"))
    inside = np.array([row["resected"] is True for row in rows])
    result: Row = {"r_total": r.sum(), "s_total": s.sum()}
    if inside.all() or not inside.any():
        labelled = isinstance(rows[0]["resected"], bool)
        return result | {"note": "all or no electrodes are resected" if labelled else "no labels"}

    # The paper divides the sums on both sides by the number of resected electrodes.
    result |= {"n_in": int(inside.sum()), "n_out": int((~inside).sum())}
    for name, values in {"r": r, "s": s}.items():
        result[f"{name}_in"] = values[inside].sum() / inside.sum()
        result[f"{name}_out"] = values[~inside].sum() / inside.sum()
        result[f"{name}_out_mean"] = values[~inside].mean()
    result |= {f"{a}_over_{b}": result[a] / result[b] for a, b in RATIOS if result[b]}
    notes = [
        f"{name} is zero, so no ratio over it" for name in ("r_out", "s_out") if not result[name]
    ]

    grid = np.array([[row["row"], row["column"]] for row in rows])
    for name, values in {"r": r, "lsi": lsi}.items():
        known = ~np.isnan(values)
        if len(set(inside[known])) == 2:
            test = spatial_auc_test(values[known], inside[known], grid[known].tolist(), rng)
            result[f"auc_{name}"], result[f"p_{name}"] = test
        else:
            notes.append("too few electrodes have neighbours for an AUC of LSI")
    return result | {"note": "; ".join(notes)}


def spatial_auc_test(
    values: Floats,
    inside: NDArray[np.bool_],
    grid: Sequence[Sequence[int]],
    rng: np.random.Generator,
    permutations: int = PERMUTATIONS,
) -> tuple[float, float]:
    """The AUC for "higher inside", and its one-sided p among equally smooth rearrangements.

    The map is expanded in the eigenvectors of the grid's Laplacian. Random signs on the
    coefficients keep its spatial spectrum, and the map's own values are dealt out in the rank
    order of each result (Moran spectral randomisation; Wagner and Dray 2015).
    """
    ranks = stats.rankdata(values)
    basis = np.linalg.eigh(laplacian(neighbours(grid).astype(float))).eigenvectors
    coefficients = (ranks - ranks.mean()) @ basis
    fields = (coefficients * rng.choice([-1, 1], (permutations, len(values)))) @ basis.T
    rearranged = np.sort(ranks)[fields.argsort(axis=1).argsort(axis=1)]

    observed, n_in = ranks[inside].sum(), inside.sum()
    auc = (observed - n_in * (n_in + 1) / 2) / (n_in * (len(values) - n_in))
    as_high = (rearranged[:, inside].sum(axis=1) >= observed).sum()
    return float(auc), float((1 + as_high) / (1 + permutations))
