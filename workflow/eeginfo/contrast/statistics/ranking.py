"""Whether one measure separates the conditions better than another."""

from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import combinations, product

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.settings import Resampling
from eeginfo.contrast.statistics.pairs import side_by_side
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import table_of
from eeginfo.stats.bootstrap import Statistic, resampled
from eeginfo.stats.effects import (
    MIN_PAIRS_FOR_INTERVAL,
    ROBUST_SCALES,
    robust_effect,
    standard_effect,
)
from eeginfo.stats.holm import holm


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
    """|effect of a| - |effect of b|, with the same subjects resampled for both.

    The interval is a percentile one: the absolute value has a corner at zero, where the BCa
    correction does not apply.
    """
    robust = partial(robust_effect, scale=ROBUST_SCALES[layout.robust_scale])
    statistics: dict[str, Statistic] = {"standard": standard_effect, "robust": robust}
    scores = {name: side_by_side(pairs, name, "difference", layout) for name in layout.variants}

    @cache
    def sizes(variant: str, estimator: str, measure: str, subjects: tuple[int, ...]) -> Floats:
        """The absolute effect, followed by those of the resamples."""
        values = scores[variant][measure].to_numpy()[list(subjects)]
        statistic, rng = statistics[estimator], random_stream(resampling.seed, "ranking", variant)
        draws = resampled(values, statistic, resampling.resamples, rng)
        return np.abs(np.r_[statistic(values), draws])

    leads = []
    for variant, estimator in product(layout.variants, statistics):
        for a, b in combinations(layout.measures, 2):
            subjects = tuple(np.flatnonzero((scores[variant][a] + scores[variant][b]).notna()))
            lead = Lead(variant, estimator, a, b, len(subjects))
            if len(subjects) < MIN_PAIRS_FOR_INTERVAL:
                leads.append(replace(lead, note="too few subjects have both measures"))
                continue
            gaps = sizes(variant, estimator, a, subjects) - sizes(variant, estimator, b, subjects)
            leads.append(_with_interval(lead, gaps[0], gaps[1:], resampling.confidence))
    table = table_of(Lead, leads)
    table["p_holm"] = table.groupby(["variant", "estimator"])["p"].transform(holm)
    return table


def _with_interval(lead: Lead, difference: float, draws: Floats, confidence: float) -> Lead:
    kept = draws[~np.isnan(draws)]
    if not len(kept):
        return replace(lead, note="one of the measures has no effect size")
    low, high = np.quantile(kept, [(1 - confidence) / 2, (1 + confidence) / 2])
    p = min(1, 2 * (1 + min((kept <= 0).sum(), (kept >= 0).sum())) / (1 + len(kept)))
    note = f"{len(draws) - len(kept)} resamples had no spread" if len(kept) < len(draws) else ""
    return replace(lead, difference=difference, ci_low=low, ci_high=high, p=p, note=note)
