"""How much of each effect the spectrum alone explains."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.stats.bootstrap import bca_interval, resampled
from eeginfo.stats.effects import MIN_PAIRS_FOR_INTERVAL, Effect, standard_estimate
from eeginfo.stats.groups import pooled_sd
from eeginfo.stats.verdicts import CLEAR, UNDECIDED
from eeginfo.studies.contrast.designs.comparison import Comparison
from eeginfo.studies.contrast.designs.per_comparison import for_each
from eeginfo.studies.contrast.designs.sides import CELL, SCORE, known, samples_of, score_cells
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import Resampling


def surrogates_table(
    kind: str,
    values: pd.DataFrame,
    real: pd.DataFrame,
    design: pd.DataFrame,
    layout: Layout,
    resampling: Resampling,
) -> pd.DataFrame:
    """`real` are the study's values. A recording's surrogate value is the mean over its repeats."""
    repeats = values.groupby([*CELL, *SCORE])["value"]
    means = repeats.mean().where(repeats.count() == repeats.size()).reset_index()
    observed, predicted = score_cells(real, design, layout), score_cells(means, design, layout)
    both = observed.notna() & predicted.notna()

    def table_for(comparison: Comparison) -> pd.DataFrame:
        samples = [samples_of(own.where(both), design, comparison) for own in (observed, predicted)]
        rows = []
        for variant, measure in observed.columns:
            rng = random_stream(resampling.seed, kind, variant, measure)
            seen, expected = (known(own, (variant, measure)) for own in samples)
            key = {"variant": variant, "measure": measure, "surrogate": kind}
            rows.append(key | _explained(seen, expected, rng, resampling))
        return pd.DataFrame(rows)

    return for_each(layout, table_for)


def _explained(
    observed: list[Floats], predicted: list[Floats], rng: Generator, resampling: Resampling
) -> dict[str, object]:
    effect = standard_estimate(predicted, rng, resampling.resamples, resampling.confidence)
    rest = rest_of(observed, predicted, rng, resampling)
    real = _shift(*observed) if min(map(len, observed)) else 0
    return {
        "n": sum(map(len, observed)),
        "estimate": effect.estimate,
        "ci_low": effect.ci_low,
        "ci_high": effect.ci_high,
        "explained": _shift(*predicted) / real if real else np.nan,
        "rest": rest.estimate,
        "rest_ci_low": rest.ci_low,
        "rest_ci_high": rest.ci_high,
        "note": "; ".join(effect.notes),
        "verdict": effect.verdict,
        "rest_verdict": rest.verdict,
    }


def rest_of(
    observed: list[Floats], predicted: list[Floats], rng: Generator, resampling: Resampling
) -> Effect:
    """The part of the real effect size that the surrogates lack, in differences or two groups.

    It is in SDs of the real values. In its own SDs, a rounding error could look large.
    """
    if min(map(len, observed)) < MIN_PAIRS_FOR_INTERVAL or not any(map(np.ptp, observed)):
        return Effect()
    spread = observed[0].std(ddof=1) if len(observed) == 1 else pooled_sd(*observed)
    rests = [np.sort(a - b) / spread for a, b in zip(observed, predicted, strict=True)]
    draws = resampled(rests, _shift, resampling.resamples, rng)
    interval = bca_interval(rests, _shift, draws, resampling.confidence)
    # The interval of a mean is too narrow in small samples. That of mean / SD has to agree.
    verdict = standard_estimate(rests, rng, resampling.resamples, resampling.confidence).verdict
    if verdict in CLEAR and interval.low <= 0 <= interval.high:
        verdict = UNDECIDED
    return Effect(float(_shift(*rests)), interval.low, interval.high, verdict=verdict)


def _shift(first: Floats, second: Floats | None = None) -> Floats:
    """The mean difference."""
    return first.mean(axis=-1) - (0 if second is None else second.mean(axis=-1))
