"""Whether one measure separates the conditions or groups better than another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import combinations, product

import numpy as np
import pandas as pd

from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import table_of
from eeginfo.stats.bootstrap import Statistic
from eeginfo.stats.effect_differences import MIN_SUBJECTS, Leads, compare_effects
from eeginfo.stats.effects import (
    MIN_PAIRS_FOR_INTERVAL,
    ROBUST_SCALES,
    robust_effect,
    standard_effect,
)
from eeginfo.stats.groups import hedges_g
from eeginfo.stats.holm import holm
from eeginfo.studies.contrast.designs.comparison import Comparison, comparisons_of
from eeginfo.studies.contrast.designs.per_comparison import for_each
from eeginfo.studies.contrast.designs.sides import samples_of, score_cells
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import Resampling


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


def ranking_table(
    values: pd.DataFrame, design: pd.DataFrame, layout: Layout, resampling: Resampling
) -> pd.DataFrame:
    """|effect of a| - |effect of b|, in the subjects who have both measures."""
    cells = score_cells(values, design, layout)

    def table_for(comparison: Comparison) -> pd.DataFrame:
        samples, statistics = samples_of(cells, design, comparison), _statistics(comparison, layout)
        leads: list[Lead] = []
        for variant, estimator in product(layout.variants, statistics):
            own = [sample[variant] for sample in samples]
            leads += _leads(own, variant, estimator, statistics[estimator], resampling)
        table = table_of(Lead, leads)
        table["p_holm"] = table.groupby(["variant", "estimator"])["p"].transform(holm)
        return table

    return for_each(layout, table_for)


def _statistics(comparison: Comparison, layout: Layout) -> dict[str, Statistic]:
    """Only the paper's comparison has robust effects."""
    if comparison.between_groups:
        return {"standard": hedges_g}
    if comparison != comparisons_of(layout)[0]:
        return {"standard": standard_effect}
    robust = partial(robust_effect, scale=ROBUST_SCALES[layout.robust_scale])
    return {"standard": standard_effect, "robust": robust}


def _leads(
    samples: list[pd.DataFrame],
    variant: str,
    estimator: str,
    statistic: Statistic,
    resampling: Resampling,
) -> Iterator[Lead]:
    """Each sample is subjects x measures."""
    measures, arrays = list(samples[0].columns), [sample.to_numpy() for sample in samples]

    @cache
    def compared(subjects: tuple[tuple[int, ...], ...]) -> tuple[list[int], Leads]:
        """All measures that these subjects have, at once."""
        own = [array[list(rows)] for array, rows in zip(arrays, subjects, strict=True)]
        complete = np.flatnonzero(~np.isnan(np.vstack(own)).any(axis=0)).tolist()
        rng = random_stream(resampling.seed, "ranking", variant)
        values, count = [array[:, complete].T for array in own], resampling.resamples
        return complete, compare_effects(values, statistic, count, resampling.confidence, rng)

    where = " in each group" if len(samples) > 1 else ""
    for a, b in combinations(range(len(measures)), 2):
        subjects = tuple(tuple(np.flatnonzero(~np.isnan(own[:, a] + own[:, b]))) for own in arrays)
        sizes = list(map(len, subjects))
        lead = Lead(variant, estimator, measures[a], measures[b], sum(sizes))
        if min(sizes) < MIN_PAIRS_FOR_INTERVAL:
            yield replace(lead, note="too few subjects have both measures")
            continue
        complete, leads = compared(subjects)
        cell = complete.index(a), complete.index(b)
        lead = replace(lead, **{name: values[cell] for name, values in vars(leads).items()})
        if np.isnan(lead.difference):
            lead = replace(lead, note="one of the measures has no effect size")
        elif min(sizes) < MIN_SUBJECTS:
            note = f"a test needs {MIN_SUBJECTS} subjects with both measures{where}"
            lead = replace(lead, note=note)
        yield lead
