"""How much of each effect the spectrum alone explains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.pairs import PairsByScore, pair_up
from eeginfo.seeds import random_stream
from eeginfo.stats.bootstrap import bca_interval, resampled
from eeginfo.stats.effects import MIN_PAIRS_FOR_INTERVAL, Effect, estimate_effect

Record = dict[str, Any]

KEY = ("subject", "condition", "variant", "measure")


def surrogate_rows(
    kind: str,
    records: Sequence[Record],
    real: PairsByScore,
    subjects: Sequence[str],
    layout: Layout,
    seed: int,
    resamples: int,
) -> Iterator[Record]:
    """A recording's surrogate value is the mean over its repeats."""
    repeats = defaultdict(list)
    for record in records:
        repeats[tuple(record[name] for name in KEY)].append(record["value"])
    means = [
        dict(zip(KEY, key, strict=True)) | {"value": np.array(values, dtype=float).mean()}
        for key, values in repeats.items()
    ]
    surrogates = pair_up(means, subjects, layout.conditions)
    for (variant, measure), pair in real.items():
        both = np.array([pair.differences, surrogates[variant, measure].differences])
        observed, predicted = both[:, ~np.isnan(both).any(axis=0)]
        rng = random_stream(seed, kind, variant, measure)
        effect = estimate_effect(predicted, None, rng, resamples, layout.confidence)
        rest = _rest(observed, predicted, rng, resamples, layout.confidence)
        yield {
            **{"variant": variant, "measure": measure, "surrogate": kind, "n": len(observed)},
            **{"estimate": effect.estimate, "ci_low": effect.ci_low, "ci_high": effect.ci_high},
            "explained": predicted.sum() / observed.sum() if observed.sum() else np.nan,
            **{"rest": rest.estimate, "rest_ci_low": rest.ci_low, "rest_ci_high": rest.ci_high},
            "note": "; ".join(effect.notes),
        }


def _rest(
    observed: Floats, predicted: Floats, rng: np.random.Generator, resamples: int, confidence: float
) -> Effect:
    """The part of the real effect size that the surrogates lack.

    It is in SDs of the real differences. In its own SDs, a rounding error could look large.
    """
    if len(observed) < MIN_PAIRS_FOR_INTERVAL or np.ptp(observed) == 0:
        return Effect()
    values = np.sort(observed - predicted) / observed.std(ddof=1)
    interval = bca_interval(values, _mean, resampled(values, _mean, resamples, rng), confidence)
    return Effect(float(values.mean()), interval.low, interval.high)


def _mean(samples: Floats) -> Floats:
    return samples.mean(axis=-1)
