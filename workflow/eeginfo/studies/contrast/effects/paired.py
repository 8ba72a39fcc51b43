"""The contrast's tables of means, effects, tests and correlations."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import pandas as pd
from scipy import stats

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import table_of
from eeginfo.stats.effects import Effect, estimate_effect
from eeginfo.stats.holm import holm
from eeginfo.stats.wilcoxon import SignedRankTest, signed_rank_test
from eeginfo.studies.contrast.effects.pairs import SIDES, by_score, side_by_side
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import Resampling

NO_TEST = SignedRankTest(np.nan, np.nan, "none", 0)


@dataclass(frozen=True)
class Agreement:
    variant: str
    condition: str
    measure_a: str
    measure_b: str
    tau: float
    n: int
    note: str


def summary_table(pairs: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Means and SDs over the subjects who have both values."""
    rows = []
    for variant, measure, own in by_score(pairs, layout):
        complete = own.dropna()
        row: dict[str, object] = {"variant": variant, "measure": measure, "n": len(complete)}
        for column in (*SIDES, "difference"):
            row[f"{column}_mean"] = complete[column].mean()
            row[f"{column}_sd"] = complete[column].std()
        reasons = ["an SD needs at least 2 subjects with both values"] if len(complete) < 2 else []
        rows.append(row | {"note": _note(own, reasons)})
    return pd.DataFrame(rows)


def effect_of(
    pairs: pd.DataFrame, variant: str, measure: str, scale: str | None, resampling: Resampling
) -> Effect:
    """The standard effect of one score's pairs, or the robust one with this `scale`."""
    estimator = "robust" if scale else "standard"
    rng = random_stream(resampling.seed, "bootstrap", variant, measure, estimator)
    differences = pairs["difference"].dropna().to_numpy()
    return estimate_effect(differences, scale, rng, resampling.resamples, resampling.confidence)


def effects_table(pairs: pd.DataFrame, layout: Layout, resampling: Resampling) -> pd.DataFrame:
    scales, rows = {"standard": None, "robust": layout.robust_scale}, []
    for (variant, measure, own), estimator in product(by_score(pairs, layout), scales):
        effect = effect_of(own, variant, measure, scales[estimator], resampling)
        rows.append(
            {
                "variant": variant,
                "measure": measure,
                "estimator": estimator,
                "n": own["difference"].count(),
                "estimate": effect.estimate,
                "ci_low": effect.ci_low,
                "ci_high": effect.ci_high,
                "note": _note(own, effect.notes),
                "interval": effect.interval,
                "scale": effect.scale,
                "verdict": effect.verdict,
            }
        )
    return pd.DataFrame(rows)


def wilcoxon_table(pairs: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Holm's correction runs over every test in the table."""
    rows = []
    for variant, measure, own in by_score(pairs, layout):
        differences, test, reasons = own["difference"].dropna().to_numpy(), NO_TEST, []
        if differences.any():
            test = signed_rank_test(differences)
        else:
            reasons.append("every difference is zero" if len(differences) else "no subject to test")
        key = {"variant": variant, "measure": measure, "n": len(differences)}
        rows.append(key | vars(test) | {"note": _note(own, reasons)})
    table = pd.DataFrame(rows)
    table.insert(table.columns.get_loc("p") + 1, "p_holm", holm(table["p"]))
    return table


def kendall_table(pairs: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Tau-b of each two measures, over the recordings that have both."""
    rows = []
    for variant in layout.variants:
        first, second = (side_by_side(pairs, variant, side, layout).to_numpy() for side in SIDES)
        scopes = {"both": np.vstack([first, second])}
        scopes |= dict(zip(layout.conditions, (first, second), strict=True))
        for condition, values in scopes.items():
            for (i, a), (j, b) in combinations(enumerate(layout.measures), 2):
                found = _kendall(values[:, i], values[:, j])
                rows.append(Agreement(variant, condition, a, b, *found))
    return table_of(Agreement, rows)


def _kendall(a: Floats, b: Floats) -> tuple[float, int, str]:
    both = ~np.isnan(a + b)
    a, b = a[both], b[both]
    if len(a) < 2:
        return np.nan, len(a), "needs at least 2 recordings with both measures"
    if np.ptp(a) == 0 or np.ptp(b) == 0:
        return np.nan, len(a), "one of the measures is constant"
    return float(stats.kendalltau(a, b, variant="b").statistic), len(a), ""


def _note(pairs: pd.DataFrame, reasons: Sequence[str]) -> str:
    missing = pairs["difference"].isna().sum()
    left_out = [f"{missing} of {len(pairs)} subjects left out for an NA"] if missing else []
    return "; ".join([*left_out, *reasons])
