"""Whether one measure separates the conditions better than another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import combinations, product

import numpy as np
import pandas as pd

from eeginfo.contrast.layout import Layout
from eeginfo.contrast.settings import Resampling
from eeginfo.contrast.statistics.pairs import side_by_side
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import table_of
from eeginfo.stats.bootstrap import Statistic
from eeginfo.stats.effects import (
    MIN_PAIRS_FOR_INTERVAL,
    ROBUST_SCALES,
    robust_effect,
    standard_effect,
)
from eeginfo.stats.holm import holm
from eeginfo.stats.leads import MIN_SUBJECTS, Leads, compare_effects


@dataclass(frozen=True)
class Lead:
    variant: str
    estimator: str
    measure_a: str
    measure_b: str
    n: int
    difference: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    p: float = np.nan
    p_holm: float = np.nan
    note: str = ""


def ranking_table(pairs: pd.DataFrame, layout: Layout, resampling: Resampling) -> pd.DataFrame:
    """|effect of a| - |effect of b|, in the subjects who have both measures."""
    robust = partial(robust_effect, scale=ROBUST_SCALES[layout.robust_scale])
    statistics: dict[str, Statistic] = {"standard": standard_effect, "robust": robust}
    leads: list[Lead] = []
    for variant, estimator in product(layout.variants, statistics):
        scores = side_by_side(pairs, variant, "difference", layout)
        leads += _leads(scores, variant, estimator, statistics[estimator], resampling)
    table = table_of(Lead, leads)
    table["p_holm"] = table.groupby(["variant", "estimator"])["p"].transform(holm)
    return table


def _leads(
    scores: pd.DataFrame, variant: str, estimator: str, statistic: Statistic, resampling: Resampling
) -> Iterator[Lead]:
    @cache
    def compared(subjects: tuple[int, ...]) -> tuple[list[str], Leads]:
        """All measures that these subjects have, at once."""
        own = scores.iloc[list(subjects)].dropna(axis="columns")
        rng = random_stream(resampling.seed, "ranking", variant)
        values, count = own.to_numpy().T, resampling.resamples
        return list(own), compare_effects(values, statistic, count, resampling.confidence, rng)

    for a, b in combinations(scores.columns, 2):
        subjects = tuple(np.flatnonzero((scores[a] + scores[b]).notna()))
        lead = Lead(variant, estimator, a, b, len(subjects))
        if lead.n < MIN_PAIRS_FOR_INTERVAL:
            yield replace(lead, note="too few subjects have both measures")
            continue
        names, leads = compared(subjects)
        cell = names.index(a), names.index(b)
        lead = replace(lead, **{name: values[cell] for name, values in vars(leads).items()})
        if np.isnan(lead.difference):
            lead = replace(lead, note="one of the measures has no effect size")
        elif lead.n < MIN_SUBJECTS:
            lead = replace(lead, note=f"a test needs {MIN_SUBJECTS} subjects with both measures")
        yield lead
