"""II, its significance and each electrode's local synchrony, for one patient and band."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats, correlation_of
from eeginfo.core.seeds import random_stream
from eeginfo.studies.triplets import significance
from eeginfo.studies.triplets.blocks import blocks_test
from eeginfo.studies.triplets.estimators import Binned, Estimator, Gaussian
from eeginfo.studies.triplets.grid import Grid
from eeginfo.studies.triplets.position import mean_by_distance, neighbours
from eeginfo.studies.triplets.settings import NULL_MODELS, Analysis


def local_synchronisation(windows: Sequence[Floats], grid: Grid) -> tuple[Floats, Floats]:
    """Each electrode's mean absolute correlation with its neighbours; NaN if it has none.

    The second array is what that would be if correlations depended on distance alone.
    """
    touching = neighbours(grid)
    strength = np.mean([np.abs(correlation_of(window)) for window in windows], axis=0)
    counts = np.where(touching.any(axis=1), touching.sum(axis=1), np.nan)
    typical = mean_by_distance(strength, grid)
    return (strength * touching).sum(axis=1) / counts, (typical * touching).sum(axis=1) / counts


def make_estimator(name: str, windows: Sequence[Floats], settings: Analysis) -> Estimator:
    if name == "gaussian":
        return Gaussian(windows)
    return Binned(windows, settings.bins, settings.binning == "equal_count")


def analyse_band(
    windows: Sequence[Floats],
    grid: Grid,
    settings: Analysis,
    seed: int,
    names: Sequence[str],
) -> dict[str, ArrayLike]:
    """Arrays under keys such as gaussian.ii and gaussian.shift.p."""
    arrays: dict[str, ArrayLike] = {"windows": len(windows)}
    if not windows:
        return arrays
    arrays["lsi"], arrays["lsi_by_position"] = local_synchronisation(windows, grid)
    for name in settings.estimators:
        estimator = make_estimator(name, windows, settings)
        ii, spread = estimator.observed()
        arrays |= {f"{name}.ii": ii, f"{name}.sd": spread, f"{name}.mi": estimator.information()}
        # Surrogates of the binned estimator take most of a run's time; blocks take next to none.
        for null in NULL_MODELS if name == "gaussian" else sorted({settings.null_model, "blocks"}):
            rng = random_stream(seed, "triplets", *names, name, null)
            test = run_test(estimator, ii, null, settings, rng)
            arrays |= {f"{name}.{null}.{key}": value for key, value in vars(test).items()}
    return arrays


def run_test(
    estimator: Estimator, ii: Floats, null: str, settings: Analysis, rng: np.random.Generator
) -> significance.Test:
    if null == "blocks":
        return blocks_test(estimator, ii, settings.alpha, rng)
    label = f"{type(estimator).__name__}, {null}"
    if null == "shuffle":
        count = significance.shuffles_needed(settings.surrogates, len(ii), settings.alpha)
        draws = significance.with_progress(estimator.shuffled(count, rng), count, label)
        return significance.pooled_test(ii, draws)
    count = min(settings.surrogates, settings.shift_surrogates)
    draws = significance.with_progress(estimator.shifted(count, rng), count, label)
    return significance.maximum_test(ii, draws)
