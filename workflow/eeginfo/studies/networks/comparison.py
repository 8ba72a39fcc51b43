"""The published tables that compare groups by their graphs.

Groups are compared within each condition, so that no subject counts twice.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import combinations, product

import numpy as np
import pandas as pd
from scipy import stats

from eeginfo.arrays import Floats
from eeginfo.core.npz import Arrays
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import table_of, where
from eeginfo.stats.multicomp import holm
from eeginfo.studies.networks.separation import Separation, group_separation, metric_mds
from eeginfo.studies.networks.settings import Factors
from eeginfo.studies.networks.subgroups import conditions_with_groups, is_sex_matched
from eeginfo.studies.networks.topology import FILTERS, METRICS, graph_metrics

AT_CAP_NOTE = "the codebook hit `max_symbols` before the distortion fell far enough"
CASE_COLUMNS = ["method", "band", "filter"]
# Without groups these tables have no rows, and still their columns.
SEPARATION_COLUMNS = [
    *(*CASE_COLUMNS, "subset", "groups", "pairwise", "n"),
    *(field.name for field in fields(Separation)),
    *("p_holm", "nn_p_holm", "note", "condition"),
]
MDS_COLUMNS = [*CASE_COLUMNS, "subset", "subject", "group", "r1", "r2", "r3", "stress", "condition"]
SPLIT_HALF_COLUMNS = [
    *(*CASE_COLUMNS, "group", "metric", "n_a", "mean_a", "sd_a", "n_b", "mean_b", "sd_b"),
    *("p", "sex_matched", "note", "condition"),
]


def mann_whitney_p(a: Floats, b: Floats) -> float:
    """Return the two-sided Mann-Whitney p-value, or NaN if a sample is empty."""
    return float(stats.mannwhitneyu(a, b).pvalue) if len(a) and len(b) else np.nan


def _disconnected_note(method: str, weights: Floats) -> str:
    if not (weights < 0).any():
        return "the graph is disconnected, so some paths do not exist"
    return (
        f"the trees take no negative weights, which leaves the {method} graph disconnected and "
        "without a diameter, eccentricity or radius"
    )


@dataclass(frozen=True)
class EmbeddingRow:
    """A row of `embedding.tsv`. `k` is the codebook's size, summarised over channel pairs."""

    subject: str
    band: str
    dimension: int
    delay: int
    k_min: float
    k_median: float
    k_max: float
    distortion_mean: float
    distortion_max: float
    pairs_at_cap: int
    note: str
    condition: str


@dataclass(frozen=True)
class GroupComparison:
    """Builds the tables. Each public method returns the table of its name.

    `graphs` maps (method, band) to the arrays of its `graphs.npz`, whose first axis follows the
    rows of `cells`. Those are the rows of design.tsv, with the columns of subjects.tsv.
    """

    cells: pd.DataFrame
    factors: Factors
    graphs: Mapping[tuple[str, str], Arrays]
    seed: int

    def metrics(self) -> pd.DataFrame:
        """Return the graph metrics of each subject and condition, by method, band and filter."""
        parts = []
        for key, arrays in self._cases():
            values = pd.DataFrame(map(graph_metrics, arrays[key["filter"]]))
            trees = arrays["trees"] if key["filter"] == "omst" else arrays["trees"].clip(max=1)
            notes = [
                _disconnected_note(key["method"], full) if np.isnan(diameter) else ""
                for full, diameter in zip(arrays["full"], values["diameter"], strict=True)
            ]
            columns = {**key, **values, "trees": trees, "note": notes}
            part = self.cells[["subject", "group"]].assign(**columns)
            parts.append(part.assign(condition=self.cells["condition"]))
        return pd.concat(parts, ignore_index=True)

    def separation(self, permutations: int) -> pd.DataFrame:
        """Test all groups together and, if there are more than two, each pair.

        Holm's correction runs over methods, bands, filters and conditions. Each subset of subjects
        is a family of its own, and within it so are the pairwise tests.
        """
        rows = []
        for (key, arrays), (condition, subset, members) in product(self._cases(), self._subsets()):
            distances = arrays[f"gdd_{key['filter']}"]
            present = tuple(
                group for group in self.factors.groups if group in set(members["group"])
            )
            pairs = list(combinations(present, 2)) if len(present) > 2 else []
            for groups in [present, *pairs]:
                labels = members.loc[members["group"].isin(groups), "group"]
                among_groups = distances[np.ix_(labels.index, labels.index)]
                rng = random_stream(self.seed, "permanova", *key.values(), subset, *groups)
                rows.append(
                    {
                        **key,
                        "subset": subset,
                        "groups": " vs ".join(groups),
                        "pairwise": groups in pairs,
                        "n": len(labels),
                        **vars(group_separation(among_groups, labels.tolist(), permutations, rng)),
                        "condition": condition,
                    }
                )
        table = pd.DataFrame(rows, columns=SEPARATION_COLUMNS)
        if table.empty:
            return table
        for name in ("p", "nn_p"):
            table[f"{name}_holm"] = table.groupby(["subset", "pairwise"])[name].transform(holm)
        is_finite = np.isfinite(table["pseudo_f"])
        return table.assign(note=np.where(is_finite, "", "graphs are equal within groups"))

    def mds(self) -> pd.DataFrame:
        """Return each subject's coordinates in a three-dimensional MDS of the distances."""
        parts = []
        for (key, arrays), (condition, subset, members) in product(self._cases(), self._subsets()):
            distances = arrays[f"gdd_{key['filter']}"][np.ix_(members.index, members.index)]
            points, stress = metric_mds(distances)
            columns = {
                **key,
                "subset": subset,
                **members[["subject", "group"]],
                **dict(zip(("r1", "r2", "r3"), points.T, strict=True)),
                "stress": stress,
                "condition": condition,
            }
            parts.append(pd.DataFrame(columns))
        return pd.concat(parts) if parts else pd.DataFrame(columns=MDS_COLUMNS)

    def split_half(self, metrics: pd.DataFrame) -> pd.DataFrame:
        """Compare the graph metrics between the two halves of each group."""
        metrics = metrics.merge(self.cells[["subject", "condition", "half"]])
        sex_matched = bool(self.cells["sex"].ne("").any())
        rows = []
        tested = product(self._cases(), self._conditions, self.factors.groups, METRICS)
        for (key, _), condition, group, metric in tested:
            group_metrics = where(metrics, **key, condition=condition, group=group)
            a, b = (where(group_metrics, half=half)[metric].dropna() for half in "AB")
            row: dict[str, object] = {
                **key,
                "group": group,
                "metric": metric,
                "condition": condition,
            }
            for name, values in {"a": a, "b": b}.items():
                row[f"n_{name}"] = len(values)
                row[f"mean_{name}"] = values.mean()
                row[f"sd_{name}"] = values.std()
            notes = [] if sex_matched else ["plain random halves, since no sex is given"]
            if min(len(a), len(b)) < 2:
                notes.append("a half has under two values")
            p = mann_whitney_p(a.to_numpy(), b.to_numpy())
            rows.append(row | {"p": p, "sex_matched": sex_matched, "note": "; ".join(notes)})
        return pd.DataFrame(rows, columns=SPLIT_HALF_COLUMNS)

    def embedding(self, max_distortion: float) -> pd.DataFrame:
        """Summarise each subject's embedding and codebooks, for the symbolic graphs."""
        rows = []
        for (method, band), arrays in self.graphs.items():
            if method != "smi":
                continue
            parts = (arrays[name] for name in ("dimension", "delay", "k", "distortion"))
            cells = self.cells.itertuples()
            for cell, dimension, delay, k, distortion in zip(cells, *parts, strict=True):
                pairs = np.triu_indices(len(k), 1)
                k, distortion = k[pairs], distortion[pairs]
                capped = int((distortion >= max_distortion).sum())
                rows.append(
                    EmbeddingRow(
                        str(cell.subject),
                        band,
                        dimension,
                        delay,
                        k_min=k.min(),
                        k_median=np.median(k),
                        k_max=k.max(),
                        distortion_mean=distortion.mean(),
                        distortion_max=distortion.max(),
                        pairs_at_cap=capped,
                        note=AT_CAP_NOTE if capped else "",
                        condition=str(cell.condition),
                    )
                )
        return table_of(EmbeddingRow, rows)

    def _cases(self) -> Iterator[tuple[dict[str, str], Arrays]]:
        """Yield the key columns and the arrays of each method, band and filter."""
        for ((method, band), arrays), name in product(self.graphs.items(), FILTERS):
            yield {"method": method, "band": band, "filter": name}, arrays

    @cached_property
    def _conditions(self) -> list[str]:
        return conditions_with_groups(self.cells, self.factors)

    def _subsets(self) -> Iterator[tuple[str, str, pd.DataFrame]]:
        """Yield each condition's subjects: all, and the sex-matched if they span two groups."""
        for condition in self._conditions:
            members = where(self.cells, condition=condition)
            yield condition, "all", members
            matched = members[is_sex_matched(members)]
            if matched["group"].nunique() > 1:
                yield condition, "sex_matched", matched
