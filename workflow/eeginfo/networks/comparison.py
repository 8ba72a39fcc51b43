"""The published tables that compare groups by their graphs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np
from scipy import stats

from eeginfo.networks.separation import scale_to_three, separation_of
from eeginfo.networks.topology import METRICS, graph_metrics
from eeginfo.seeds import random_stream
from eeginfo.stats.holm import add_holm

Row = dict[str, Any]

FILTERS = ("omst", "mst")
EMBEDDING_COLUMNS = [
    *("subject", "band", "dimension", "delay", "k_min", "k_median", "k_max", "distortion_mean"),
    *("distortion_max", "pairs_at_cap", "note"),
]


@dataclass(frozen=True)
class Comparison:
    """`graphs` has the arrays of graphs.npz by method and band, in the order of `subjects`."""

    subjects: Sequence[Row]
    groups: Sequence[str]
    graphs: Mapping[tuple[str, str], Mapping[str, Any]]
    seed: int

    def metrics(self) -> Iterator[Row]:
        for key, arrays in self._cases():
            graphs, trees = arrays[key["filter"]], arrays["trees"]
            for subject, graph, count in zip(self.subjects, graphs, trees, strict=True):
                values = graph_metrics(graph)
                broken = "the graph is disconnected, so some paths do not exist"
                yield {
                    **{"subject": subject["subject"], "group": subject["group"], **key, **values},
                    "trees": int(count if key["filter"] == "omst" else min(count, 1)),
                    "note": broken if np.isnan(values["diameter"]) else "",
                }

    def separation(self, permutations: int) -> list[Row]:
        rows = []
        for (key, arrays), (subset, members) in product(self._cases(), self._subsets().items()):
            distances = arrays[f"gdd_{key['filter']}"]
            present = [
                g for g in self.groups if any(self.subjects[i]["group"] == g for i in members)
            ]
            pairs = list(combinations(present, 2)) if len(present) > 2 else []
            for groups in [tuple(present), *pairs]:
                chosen = [i for i in members if self.subjects[i]["group"] in groups]
                labels = [self.subjects[i]["group"] for i in chosen]
                rng = random_stream(self.seed, "permanova", *key.values(), subset, *groups)
                test = separation_of(distances[np.ix_(chosen, chosen)], labels, permutations, rng)
                rows.append(
                    key
                    | {"subset": subset, "groups": " vs ".join(groups), "pairwise": groups in pairs}
                    | {"n": len(chosen), **vars(test)}
                )
        for family in {(row["subset"], row["pairwise"]) for row in rows}:
            tests = [row for row in rows if (row["subset"], row["pairwise"]) == family]
            for name in ("p", "nn_p"):
                add_holm(tests, name)
        return [
            row | {"note": "" if np.isfinite(row["pseudo_f"]) else "graphs are equal within groups"}
            for row in rows
        ]

    def mds(self) -> Iterator[Row]:
        for (key, arrays), (subset, members) in product(self._cases(), self._subsets().items()):
            points, stress = scale_to_three(
                arrays[f"gdd_{key['filter']}"][np.ix_(members, members)]
            )
            for index, point in zip(members, points, strict=True):
                subject = {name: self.subjects[index][name] for name in ("subject", "group")}
                place = dict(zip(("r1", "r2", "r3"), point, strict=True))
                yield key | {"subset": subset} | subject | place | {"stress": stress}

    def split_half(self, metrics: Sequence[Row]) -> Iterator[Row]:
        halves = {subject["subject"]: subject["half"] for subject in self.subjects}
        matched = any(subject["sex"] for subject in self.subjects)
        for (key, _), group, metric in product(self._cases(), self.groups, METRICS):
            rows = [r for r in metrics if r.items() >= (key | {"group": group}).items()]
            rows = [row for row in rows if not np.isnan(row[metric])]
            a, b = ([r[metric] for r in rows if halves[r["subject"]] == half] for half in "AB")
            result: Row = key | {"group": group, "metric": metric}
            for name, values in {"a": a, "b": b}.items():
                result[f"n_{name}"] = len(values)
                result[f"mean_{name}"] = np.mean(values) if values else np.nan
                result[f"sd_{name}"] = np.std(values, ddof=1) if len(values) > 1 else np.nan
            notes = [] if matched else ["plain random halves, since no sex is given"]
            notes += ["a half has under two values"] if min(len(a), len(b)) < 2 else []
            p = stats.mannwhitneyu(a, b).pvalue if a and b else np.nan
            yield result | {"p": p, "sex_matched": matched, "note": "; ".join(notes)}

    def embedding(self, max_distortion: float) -> Iterator[Row]:
        for (method, band), arrays in self.graphs.items():
            if method != "smi":
                continue
            parts = (arrays[name] for name in ("dimension", "delay", "k", "distortion"))
            for subject, dimension, delay, k, distortion in zip(self.subjects, *parts, strict=True):
                pairs = np.triu_indices(len(k), 1)
                k, distortion = k[pairs], distortion[pairs]
                capped = int((distortion >= max_distortion).sum())
                note = "the codebook hit `max_symbols` before the distortion fell far enough"
                values = [
                    subject["subject"],
                    band,
                    dimension,
                    delay,
                    k.min(),
                    np.median(k),
                    k.max(),
                ]
                values += [distortion.mean(), distortion.max(), capped, note if capped else ""]
                yield dict(zip(EMBEDDING_COLUMNS, values, strict=True))

    def _cases(self) -> Iterator[tuple[Row, Mapping[str, Any]]]:
        for ((method, band), arrays), name in product(self.graphs.items(), FILTERS):
            yield {"method": method, "band": band, "filter": name}, arrays

    def _subsets(self) -> dict[str, list[int]]:
        subsets = {"all": list(range(len(self.subjects)))}
        matched = [index for index, subject in enumerate(self.subjects) if subject["sex_matched"]]
        if len({self.subjects[index]["group"] for index in matched}) > 1:
            subsets["sex_matched"] = matched
        return subsets
