"""comparisons.tsv: an effect size and a test for each comparison, variant and measure."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import table_of
from eeginfo.stats import verdicts
from eeginfo.stats.effects import Effect, standard_estimate
from eeginfo.stats.groups import group_test, superiority
from eeginfo.stats.holm import holm
from eeginfo.stats.verdicts import LEVEL
from eeginfo.stats.wilcoxon import signed_rank_sum, signed_rank_test
from eeginfo.studies.contrast.designs.comparison import Comparison, comparisons_of
from eeginfo.studies.contrast.designs.sides import known, samples_of, score_cells, sides
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import Resampling


@dataclass(frozen=True)
class Row:
    kind: str
    first: str
    second: str
    within: str
    variant: str
    measure: str
    n_first: int
    n_second: int
    estimate: float
    ci_low: float
    ci_high: float
    auc: float
    p: float
    p_holm: float
    note: str
    verdict: str
    test_verdict: str
    method: str
    interval: str
    mean_first: float
    mean_second: float


@dataclass(frozen=True)
class Tested:
    """`leaning` is above zero where the ranks favour the first side."""

    auc: float = np.nan
    p: float = np.nan
    leaning: float = 0
    method: str = "none"
    note: str = ""


def comparisons_table(
    values: pd.DataFrame, design: pd.DataFrame, layout: Layout, resampling: Resampling
) -> pd.DataFrame:
    """Holm's family is all rows of one kind."""
    cells, rows = score_cells(values, design, layout), []
    for comparison in comparisons_of(layout):
        both, samples = sides(cells, design, comparison), samples_of(cells, design, comparison)
        for score in cells.columns:
            means = _means([side[score] for side in both], comparison)
            rows.append(_row(comparison, score, known(samples, score), means, resampling))
    table = table_of(Row, rows)
    table["p_holm"] = table.groupby("kind")["p"].transform(holm)
    table.loc[table["p_holm"] > LEVEL, "test_verdict"] = verdicts.UNDECIDED
    return table


def effect_in(samples: list[Floats], variant: str, measure: str, resampling: Resampling) -> Effect:
    """It draws what effects.tsv draws, so that the two give one interval for the same subjects."""
    rng = random_stream(resampling.seed, "bootstrap", variant, measure, "standard")
    return standard_estimate(samples, rng, resampling.resamples, resampling.confidence)


def tested(samples: list[Floats]) -> Tested:
    """Of one sample of differences, or of two groups."""
    if not min(map(len, samples)):
        return Tested(note="no subject to test")
    if len(samples) == 1:
        (differences,) = samples
        auc = float(np.sign(differences).mean() + 1) / 2
        if not differences.any():
            return Tested(auc, note="every difference is zero")
        p = signed_rank_test(differences).p
        return Tested(auc, p, signed_rank_sum(differences), "Wilcoxon")
    auc = superiority(*samples)
    if min(map(len, samples)) < 2:
        return Tested(auc, note="a test needs at least 2 subjects in each group")
    if np.ptp(np.concatenate(samples)) == 0:
        return Tested(auc, note="every value is the same")
    test = group_test(*samples)
    return Tested(auc, test.p, auc - 0.5, test.method)


def _row(
    comparison: Comparison,
    score: tuple[str, str],
    samples: list[Floats],
    means: list[float],
    resampling: Resampling,
) -> Row:
    effect, test = effect_in(samples, *score, resampling), tested(samples)
    direction = verdicts.HIGHER if test.leaning > 0 else verdicts.LOWER
    return Row(
        *comparison.names,
        *score,
        n_first=len(samples[0]),
        n_second=len(samples[-1]),
        estimate=effect.estimate,
        ci_low=effect.ci_low,
        ci_high=effect.ci_high,
        auc=test.auc,
        p=test.p,
        p_holm=np.nan,
        note="; ".join(filter(None, [*effect.notes, test.note])),
        verdict=effect.verdict,
        test_verdict=verdicts.NO_TEST if np.isnan(test.p) else direction,
        method=test.method,
        interval=effect.interval,
        mean_first=means[0],
        mean_second=means[1],
    )


def _means(both: list[pd.Series], comparison: Comparison) -> list[float]:
    if comparison.between_groups:
        return [side.mean() for side in both]
    complete = both[0].notna() & both[1].notna()
    return [side[complete].mean() for side in both]
