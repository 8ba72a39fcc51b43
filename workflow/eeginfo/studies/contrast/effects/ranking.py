"""ranking.tsv: whether one measure separates the conditions or groups better than another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import combinations, product

import numpy as np
import pandas as pd

from eeginfo.core.seeds import random_stream
from eeginfo.inference.comparison import Comparison
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import table_of
from eeginfo.stats.bootstrap import Statistic
from eeginfo.stats.effect_differences import MIN_SUBJECTS, EffectDifferences, compare_effects
from eeginfo.stats.effects import (
    MIN_SUBJECTS_FOR_INTERVAL,
    ROBUST_SCALES,
    cohens_dz,
    robust_effect,
)
from eeginfo.stats.groups import hedges_g
from eeginfo.stats.multicomp import holm
from eeginfo.studies.contrast.designs.per_comparison import for_each


@dataclass(frozen=True)
class RankingRow:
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


def ranking_table(dataset: Dataset, robust_scale: str, resampling: Resampling) -> pd.DataFrame:
    """Test |effect of a| - |effect of b| for each pair of measures, in the subjects who have both.

    Holm's correction runs over the pairs of one comparison, variant and estimator.
    """

    def table_for(comparison: Comparison) -> pd.DataFrame:
        samples = dataset.samples(comparison).independent
        statistics = _effect_sizes(comparison, dataset.design.comparisons[0], robust_scale)
        rows: list[RankingRow] = []
        for variant, estimator in product(dataset.features.unique("variant"), statistics):
            in_variant = [sample[variant] for sample in samples]
            rows += _rows(in_variant, variant, estimator, statistics[estimator], resampling)
        table = table_of(RankingRow, rows)
        table["p_holm"] = table.groupby(["variant", "estimator"])["p"].transform(holm)
        return table

    return for_each(dataset.design, table_for)


def _effect_sizes(
    comparison: Comparison, main: Comparison, robust_scale: str
) -> dict[str, Statistic]:
    """Return a comparison's statistics by estimator. Only the paper's has a robust one."""
    if comparison.between_groups:
        return {"standard": hedges_g}
    if comparison != main:
        return {"standard": cohens_dz}
    robust = partial(robust_effect, scale=ROBUST_SCALES[robust_scale])
    return {"standard": cohens_dz, "robust": robust}


def _rows(
    samples: list[pd.DataFrame],
    variant: str,
    estimator: str,
    statistic: Statistic,
    resampling: Resampling,
) -> Iterator[RankingRow]:
    """Yield a row for each pair of measures. Each sample is subjects x measures."""
    measures = list(samples[0].columns)
    arrays = [sample.to_numpy() for sample in samples]

    @cache
    def compare_in(subjects: tuple[tuple[int, ...], ...]) -> tuple[list[int], EffectDifferences]:
        """Compare all measures that these subjects have in one go, and return their indices too."""
        subsets = [array[list(rows)] for array, rows in zip(arrays, subjects, strict=True)]
        complete = np.flatnonzero(~np.isnan(np.vstack(subsets)).any(axis=0)).tolist()
        values = [subset[:, complete].T for subset in subsets]
        rng = random_stream(resampling.seed, "ranking", variant)
        tests = compare_effects(values, statistic, resampling.resamples, resampling.confidence, rng)
        return complete, tests

    where = " in each group" if len(samples) > 1 else ""
    for a, b in combinations(range(len(measures)), 2):
        has_both = [~np.isnan(array[:, a] + array[:, b]) for array in arrays]
        subjects = tuple(tuple(np.flatnonzero(mask)) for mask in has_both)
        sizes = list(map(len, subjects))
        row = RankingRow(variant, estimator, measures[a], measures[b], sum(sizes))
        if min(sizes) < MIN_SUBJECTS_FOR_INTERVAL:
            yield replace(row, note="too few subjects have both measures")
            continue
        complete, tests = compare_in(subjects)
        pair = complete.index(a), complete.index(b)
        row = replace(row, **{name: matrix[pair] for name, matrix in vars(tests).items()})
        if np.isnan(row.difference):
            row = replace(row, note="one of the measures has no effect size")
        elif min(sizes) < MIN_SUBJECTS:
            note = f"a test needs {MIN_SUBJECTS} subjects with both measures{where}"
            row = replace(row, note=note)
        yield row
