"""The published tables that compare groups by their graphs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import pandas as pd
from scipy import stats

from eeginfo.arrays import Floats
from eeginfo.core.npz import Arrays
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import table_of, where
from eeginfo.stats.holm import holm
from eeginfo.studies.networks.separation import scale_to_three, separation_of
from eeginfo.studies.networks.topology import METRICS, graph_metrics

FILTERS = ("omst", "mst")
AT_CAP = "the codebook hit `max_symbols` before the distortion fell far enough"


def halves_p(a: Floats, b: Floats) -> float:
    """The two-sided Mann-Whitney test; NaN if a half is empty."""
    return float(stats.mannwhitneyu(a, b).pvalue) if len(a) and len(b) else np.nan


@dataclass(frozen=True)
class Embedding:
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


@dataclass(frozen=True)
class Comparison:
    """`graphs` has the arrays of graphs.npz by method and band, in the order of `subjects`."""

    subjects: pd.DataFrame
    groups: Sequence[str]
    graphs: Mapping[tuple[str, str], Arrays]
    seed: int

    def metrics(self) -> pd.DataFrame:
        parts = []
        for key, arrays in self._cases():
            values = pd.DataFrame(map(graph_metrics, arrays[key["filter"]]))
            trees = arrays["trees"] if key["filter"] == "omst" else arrays["trees"].clip(max=1)
            parts.append(self.subjects[["subject", "group"]].assign(**key, **values, trees=trees))
        table = pd.concat(parts, ignore_index=True).assign(note="")
        broken = table["diameter"].isna()
        table.loc[broken, "note"] = "the graph is disconnected, so some paths do not exist"
        return table

    def separation(self, permutations: int) -> pd.DataFrame:
        rows = []
        for (key, arrays), (subset, members) in product(self._cases(), self._subsets().items()):
            distances = arrays[f"gdd_{key['filter']}"]
            present = tuple(group for group in self.groups if group in set(members["group"]))
            pairs = list(combinations(present, 2)) if len(present) > 2 else []
            for groups in [present, *pairs]:
                labels = members.loc[members["group"].isin(groups), "group"]
                own = distances[np.ix_(labels.index, labels.index)]
                rng = random_stream(self.seed, "permanova", *key.values(), subset, *groups)
                rows.append(
                    {
                        **key,
                        "subset": subset,
                        "groups": " vs ".join(groups),
                        "pairwise": groups in pairs,
                        "n": len(labels),
                        **vars(separation_of(own, labels.tolist(), permutations, rng)),
                    }
                )
        table = pd.DataFrame(rows)
        for name in ("p", "nn_p"):
            table[f"{name}_holm"] = table.groupby(["subset", "pairwise"])[name].transform(holm)
        is_finite = np.isfinite(table["pseudo_f"])
        return table.assign(note=np.where(is_finite, "", "graphs are equal within groups"))

    def mds(self) -> pd.DataFrame:
        parts = []
        for (key, arrays), (subset, members) in product(self._cases(), self._subsets().items()):
            distances = arrays[f"gdd_{key['filter']}"][np.ix_(members.index, members.index)]
            points, stress = scale_to_three(distances)
            columns = {
                **key,
                "subset": subset,
                **members[["subject", "group"]],
                **dict(zip(("r1", "r2", "r3"), points.T, strict=True)),
                "stress": stress,
            }
            parts.append(pd.DataFrame(columns))
        return pd.concat(parts)

    def split_half(self, metrics: pd.DataFrame) -> pd.DataFrame:
        metrics = metrics.merge(self.subjects[["subject", "half"]])
        matched, rows = bool(self.subjects["sex"].ne("").any()), []
        for (key, _), group, metric in product(self._cases(), self.groups, METRICS):
            own = where(metrics, **key, group=group)
            a, b = (where(own, half=half)[metric].dropna() for half in "AB")
            row: dict[str, object] = {**key, "group": group, "metric": metric}
            for name, values in {"a": a, "b": b}.items():
                row[f"n_{name}"] = len(values)
                row[f"mean_{name}"] = values.mean()
                row[f"sd_{name}"] = values.std()
            notes = [] if matched else ["plain random halves, since no sex is given"]
            if min(len(a), len(b)) < 2:
                notes.append("a half has under two values")
            p = halves_p(a.to_numpy(), b.to_numpy())
            rows.append(row | {"p": p, "sex_matched": matched, "note": "; ".join(notes)})
        return pd.DataFrame(rows)

    def embedding(self, max_distortion: float) -> pd.DataFrame:
        rows = []
        for (method, band), arrays in self.graphs.items():
            if method != "smi":
                continue
            parts = (arrays[name] for name in ("dimension", "delay", "k", "distortion"))
            subjects = self.subjects["subject"]
            for subject, dimension, delay, k, distortion in zip(subjects, *parts, strict=True):
                pairs = np.triu_indices(len(k), 1)
                k, distortion = k[pairs], distortion[pairs]
                capped = int((distortion >= max_distortion).sum())
                rows.append(
                    Embedding(
                        subject,
                        band,
                        dimension,
                        delay,
                        k_min=k.min(),
                        k_median=np.median(k),
                        k_max=k.max(),
                        distortion_mean=distortion.mean(),
                        distortion_max=distortion.max(),
                        pairs_at_cap=capped,
                        note=AT_CAP if capped else "",
                    )
                )
        return table_of(Embedding, rows)

    def _cases(self) -> Iterator[tuple[dict[str, str], Arrays]]:
        for ((method, band), arrays), name in product(self.graphs.items(), FILTERS):
            yield {"method": method, "band": band, "filter": name}, arrays

    def _subsets(self) -> dict[str, pd.DataFrame]:
        subsets = {"all": self.subjects}
        matched = self.subjects[self.subjects["sex_matched"]]
        if matched["group"].nunique() > 1:
            subsets["sex_matched"] = matched
        return subsets
