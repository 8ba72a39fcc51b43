"""The rows of the contrast's statistics tables."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np
from scipy import stats

from eeginfo.arrays import Floats
from eeginfo.contrast.collect import Record
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.pairs import Pairs, PairsByScore
from eeginfo.seeds import random_stream
from eeginfo.stats.effects import estimate_effect
from eeginfo.stats.holm import add_holm
from eeginfo.stats.wilcoxon import signed_rank_test

KENDALL_COLUMNS = ["variant", "condition", "measure_a", "measure_b", "tau", "n", "note"]
DIFFERENCE_COLUMNS = ["subject", "variant", "measure", "first", "second", "difference"]


def difference_rows(pairs: PairsByScore, subjects: Sequence[str]) -> Iterator[Record]:
    for score, pair in pairs.items():
        for subject, *values in zip(
            subjects, pair.first, pair.second, pair.differences, strict=True
        ):
            yield dict(zip(DIFFERENCE_COLUMNS, [subject, *score, *values], strict=True))


def summary_rows(pairs: PairsByScore) -> Iterator[Record]:
    """Means and SDs over the subjects who have both values."""
    for (variant, measure), pair in pairs.items():
        complete = pair.complete()
        n = len(complete.first)
        row: Record = {"variant": variant, "measure": measure, "n": n}
        columns = {
            "first": complete.first,
            "second": complete.second,
            "difference": complete.differences,
        }
        for name, values in columns.items():
            row[f"{name}_mean"] = values.mean() if n else np.nan
            row[f"{name}_sd"] = values.std(ddof=1) if n > 1 else np.nan
        reasons = ["an SD needs at least 2 subjects with both values"] if n < 2 else []
        yield row | {"note": _note(pair, reasons)}


def effect_rows(pairs: PairsByScore, layout: Layout, seed: int, resamples: int) -> Iterator[Record]:
    scales = {"standard": None, "robust": layout.robust_scale}
    for ((variant, measure), pair), estimator in product(pairs.items(), scales):
        differences = pair.complete().differences
        rng = random_stream(seed, "bootstrap", variant, measure, estimator)
        effect = estimate_effect(differences, scales[estimator], rng, resamples, layout.confidence)
        yield {
            "variant": variant,
            "measure": measure,
            "estimator": estimator,
            "n": len(differences),
            "estimate": effect.estimate,
            "ci_low": effect.ci_low,
            "ci_high": effect.ci_high,
            "note": _note(pair, effect.notes),
            "interval": effect.interval,
            "scale": effect.scale,
        }


def wilcoxon_rows(pairs: PairsByScore) -> list[Record]:
    """Holm's correction runs over every test in the table."""
    rows = []
    for (variant, measure), pair in pairs.items():
        differences = pair.complete().differences
        row: Record = {"variant": variant, "measure": measure, "n": len(differences)}
        row |= {"statistic": np.nan, "p": np.nan, "p_holm": np.nan}
        row |= {"method": "none", "n_nonzero": 0}
        reasons = []
        if differences.any():
            row |= vars(signed_rank_test(differences))
        else:
            reasons = ["every difference is zero" if len(differences) else "no subject to test"]
        rows.append(row | {"note": _note(pair, reasons)})

    add_holm(rows)
    return rows


def kendall_rows(pairs: PairsByScore, layout: Layout) -> Iterator[Record]:
    """Tau-b of each two measures, over the recordings that have both."""
    halves = {"both": [0, 1], layout.conditions[0]: [0], layout.conditions[1]: [1]}
    for variant, condition in product(layout.variants, halves):
        for names in combinations(layout.measures, 2):
            both = [pairs[variant, name] for name in names]
            values = [np.array([pair.first, pair.second])[halves[condition]] for pair in both]
            cells = [variant, condition, *names, *_kendall(*values)]
            yield dict(zip(KENDALL_COLUMNS, cells, strict=True))


def _kendall(a: Floats, b: Floats) -> tuple[float, int, str]:
    both = ~np.isnan(a + b)
    a, b = a[both], b[both]
    if len(a) < 2:
        return np.nan, len(a), "needs at least 2 recordings with both measures"
    if np.ptp(a) == 0 or np.ptp(b) == 0:
        return np.nan, len(a), "one of the measures is constant"
    return float(stats.kendalltau(a, b, variant="b").statistic), len(a), ""


def _note(pair: Pairs, reasons: Sequence[str]) -> str:
    missing = len(pair.first) - len(pair.complete().first)
    left_out = [f"{missing} of {len(pair.first)} subjects left out for an NA"] if missing else []
    return "; ".join([*left_out, *reasons])
