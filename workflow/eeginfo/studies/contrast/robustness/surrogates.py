"""surrogates.tsv: how much of each effect phase-randomised surrogates reproduce."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.inference.comparison import Comparison
from eeginfo.inference.design import CELL
from eeginfo.inference.options import Resampling
from eeginfo.stats.bootstrap import bca_interval, resampled
from eeginfo.stats.effects import MIN_SUBJECTS_FOR_INTERVAL, Effect, estimate_standard_effect
from eeginfo.stats.groups import pooled_sd
from eeginfo.stats.verdicts import DIRECTIONAL, NOT_SHOWN
from eeginfo.studies.contrast.designs.datasets import FEATURE, measures_dataset
from eeginfo.studies.contrast.designs.per_comparison import for_each
from eeginfo.studies.contrast.layout import Layout


def surrogates_table(
    kind: str,
    values: pd.DataFrame,
    real: pd.DataFrame,
    design: pd.DataFrame,
    layout: Layout,
    resampling: Resampling,
) -> pd.DataFrame:
    """Compare the effects in one `kind` of surrogates' `values` with those in the `real` values.

    A recording's surrogate value is the mean over its repeats, and is missing if any of them is.
    """
    repeats = values.groupby([*CELL, *FEATURE])["value"]
    means = repeats.mean().where(repeats.count() == repeats.size()).reset_index()
    datasets = [measures_dataset(table, design, layout) for table in (real, means)]
    lacks_either = np.isnan(datasets[0].values) | np.isnan(datasets[1].values)
    real_data, surrogate_data = (
        replace(dataset, values=np.where(lacks_either, np.nan, dataset.values))
        for dataset in datasets
    )

    def table_for(comparison: Comparison) -> pd.DataFrame:
        rows = []
        for (variant, measure), observed, predicted in zip(
            real_data.features,
            real_data.samples(comparison).by_feature(),
            surrogate_data.samples(comparison).by_feature(),
            strict=True,
        ):
            rng = random_stream(resampling.seed, kind, variant, measure)
            key = {"variant": variant, "measure": measure, "surrogate": kind}
            rows.append(key | _explained(observed, predicted, rng, resampling))
        return pd.DataFrame(rows)

    return for_each(layout, table_for)


def _explained(
    observed: list[Floats], predicted: list[Floats], rng: Generator, resampling: Resampling
) -> dict[str, object]:
    effect = estimate_standard_effect(predicted, rng, resampling.resamples, resampling.confidence)
    rest = unexplained_effect(observed, predicted, rng, resampling)
    real_shift = _mean_difference(*observed) if min(map(len, observed)) else 0
    return {
        "n": sum(map(len, observed)),
        "estimate": effect.estimate,
        "ci_low": effect.ci_low,
        "ci_high": effect.ci_high,
        "explained": _mean_difference(*predicted) / real_shift if real_shift else np.nan,
        "rest": rest.estimate,
        "rest_ci_low": rest.ci_low,
        "rest_ci_high": rest.ci_high,
        "note": "; ".join(effect.notes),
        "verdict": effect.verdict,
        "rest_verdict": rest.verdict,
    }


def unexplained_effect(
    observed: list[Floats], predicted: list[Floats], rng: Generator, resampling: Resampling
) -> Effect:
    """Estimate the part of the real effect that the surrogates do not reproduce.

    Each argument holds one sample of differences, or two groups. The result is in SDs of the real
    values, since in SDs of the remainders a rounding error could look large.
    """
    if min(map(len, observed)) < MIN_SUBJECTS_FOR_INTERVAL or not any(map(np.ptp, observed)):
        return Effect()
    sd = observed[0].std(ddof=1) if len(observed) == 1 else pooled_sd(*observed)
    remainders = [np.sort(a - b) / sd for a, b in zip(observed, predicted, strict=True)]
    draws = resampled(remainders, _mean_difference, resampling.resamples, rng)
    interval = bca_interval(remainders, _mean_difference, draws, resampling.confidence)
    # The BCa interval of a mean is too narrow in small samples, so that of mean / SD must agree.
    verdict = estimate_standard_effect(
        remainders, rng, resampling.resamples, resampling.confidence
    ).verdict
    if verdict in DIRECTIONAL and interval.low <= 0 <= interval.high:
        verdict = NOT_SHOWN
    return Effect(
        float(_mean_difference(*remainders)), interval.low, interval.high, verdict=verdict
    )


def _mean_difference(first: Floats, second: Floats | None = None) -> Floats:
    """Return the mean of paired differences, or the difference between two groups' means."""
    return first.mean(axis=-1) - (0 if second is None else second.mean(axis=-1))
