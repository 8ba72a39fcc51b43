"""Whether one measure separates the conditions better than another."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import combinations, product

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.contrast.collect import Record
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.pairs import PairsByScore
from eeginfo.seeds import random_stream
from eeginfo.stats.bootstrap import Statistic, resampled
from eeginfo.stats.effects import (
    MIN_PAIRS_FOR_INTERVAL,
    ROBUST_SCALES,
    robust_effect,
    standard_effect,
)
from eeginfo.stats.holm import add_holm

COLUMNS = [
    *("variant", "estimator", "measure_a", "measure_b", "n", "difference", "ci_low", "ci_high"),
    *("p", "p_holm", "note"),
]


def ranking_rows(
    pairs: PairsByScore, layout: Layout, seed: int, resamples: int
) -> Iterator[Record]:
    """|effect of a| - |effect of b|, with the same subjects resampled for both.

    The interval is a percentile one: the absolute value has a corner at zero, where the BCa
    correction does not apply.
    """
    robust = partial(robust_effect, scale=ROBUST_SCALES[layout.robust_scale])
    statistics: dict[str, Statistic] = {"standard": standard_effect, "robust": robust}

    @cache
    def sizes(variant: str, estimator: str, measure: str, subjects: tuple[int, ...]) -> Floats:
        """The absolute effect, followed by those of the resamples."""
        values = pairs[variant, measure].differences[list(subjects)]
        statistic, rng = statistics[estimator], random_stream(seed, "ranking", variant)
        return np.abs(np.r_[statistic(values), resampled(values, statistic, resamples, rng)])

    for variant, estimator in product(layout.variants, statistics):
        rows = []
        for a, b in combinations(layout.measures, 2):
            known = ~np.isnan(pairs[variant, a].differences + pairs[variant, b].differences)
            subjects = tuple(np.flatnonzero(known).tolist())
            row = dict.fromkeys(COLUMNS, np.nan) | {"variant": variant, "estimator": estimator}
            row |= {"measure_a": a, "measure_b": b, "n": len(subjects)}
            if len(subjects) < MIN_PAIRS_FOR_INTERVAL:
                rows.append(row | {"note": "too few subjects have both measures"})
                continue
            gaps = sizes(variant, estimator, a, subjects) - sizes(variant, estimator, b, subjects)
            rows.append(row | _interval(gaps[0], gaps[1:], layout.confidence))
        add_holm(rows)
        yield from rows


def _interval(difference: float, draws: Floats, confidence: float) -> Record:
    kept = draws[~np.isnan(draws)]
    if not len(kept):
        return {"note": "one of the measures has no effect size"}
    low, high = np.quantile(kept, [(1 - confidence) / 2, (1 + confidence) / 2])
    p = min(1, 2 * (1 + min((kept <= 0).sum(), (kept >= 0).sum())) / (1 + len(kept)))
    note = f"{len(draws) - len(kept)} resamples had no spread" if len(kept) < len(draws) else ""
    return {"difference": difference, "ci_low": low, "ci_high": high, "p": p, "note": note}
