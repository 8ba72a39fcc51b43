"""How much of each effect the spectrum alone explains."""

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.settings import Resampling
from eeginfo.contrast.statistics.pairs import SCORE, by_score, pair_up
from eeginfo.core.seeds import random_stream
from eeginfo.stats.bootstrap import bca_interval, resampled
from eeginfo.stats.effects import MIN_PAIRS_FOR_INTERVAL, Effect, estimate_effect
from eeginfo.stats.verdicts import CLEAR, UNDECIDED


def surrogates_table(
    kind: str, values: pd.DataFrame, real: pd.DataFrame, layout: Layout, resampling: Resampling
) -> pd.DataFrame:
    """`real` are the study's pairs. A recording's surrogate value is the mean over its repeats."""
    repeats = values.groupby(["subject", "condition", *SCORE])["value"]
    means = repeats.mean().where(repeats.count() == repeats.size()).reset_index()
    surrogates = pair_up(means, real["subject"].unique(), layout.conditions)
    both = real.merge(surrogates, on=["subject", *SCORE], suffixes=("", "_surrogate"))

    rows = []
    for variant, measure, own in by_score(both, layout):
        observed, predicted = own[["difference", "difference_surrogate"]].dropna().to_numpy().T
        rng = random_stream(resampling.seed, kind, variant, measure)
        effect = estimate_effect(predicted, None, rng, resampling.resamples, resampling.confidence)
        rest = rest_of(observed, predicted, rng, resampling)
        rows.append(
            {
                "variant": variant,
                "measure": measure,
                "surrogate": kind,
                "n": len(observed),
                "estimate": effect.estimate,
                "ci_low": effect.ci_low,
                "ci_high": effect.ci_high,
                "explained": predicted.sum() / observed.sum() if observed.sum() else np.nan,
                "rest": rest.estimate,
                "rest_ci_low": rest.ci_low,
                "rest_ci_high": rest.ci_high,
                "note": "; ".join(effect.notes),
                "verdict": effect.verdict,
                "rest_verdict": rest.verdict,
            }
        )
    return pd.DataFrame(rows)


def rest_of(
    observed: Floats, predicted: Floats, rng: np.random.Generator, resampling: Resampling
) -> Effect:
    """The part of the real effect size that the surrogates lack.

    It is in SDs of the real differences. In its own SDs, a rounding error could look large.
    """
    if len(observed) < MIN_PAIRS_FOR_INTERVAL or np.ptp(observed) == 0:
        return Effect()
    values = np.sort(observed - predicted) / observed.std(ddof=1)
    draws = resampled(values, _mean, resampling.resamples, rng)
    interval = bca_interval(values, _mean, draws, resampling.confidence)
    # The interval of a mean is too narrow in small samples. That of mean / SD has to agree.
    verdict = estimate_effect(
        values, None, rng, resampling.resamples, resampling.confidence
    ).verdict
    if verdict in CLEAR and interval.low <= 0 <= interval.high:
        verdict = UNDECIDED
    return Effect(float(values.mean()), interval.low, interval.high, verdict=verdict)


def _mean(samples: Floats) -> Floats:
    return samples.mean(axis=-1)
