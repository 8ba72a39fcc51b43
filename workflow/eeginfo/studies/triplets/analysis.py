"""Interaction information, its tests and local synchronisation, for one patient and band."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats, correlation_of
from eeginfo.core.seeds import random_stream
from eeginfo.studies.triplets import significance
from eeginfo.studies.triplets.blocks import blocks_test
from eeginfo.studies.triplets.estimators import Binned, Estimator, Gaussian
from eeginfo.studies.triplets.grid import Grid, mean_by_distance, neighbours
from eeginfo.studies.triplets.settings import NULL_MODELS, Analysis


def local_synchronisation(windows: Sequence[Floats], grid: Grid) -> tuple[Floats, Floats]:
    """Return each electrode's LSI, and the LSI expected from its position alone.

    The LSI is the mean absolute correlation with the neighbours, or NaN without any. The expected
    LSI replaces each correlation by the mean of all pairs at the same distance.
    """
    is_neighbour = neighbours(grid)
    strength = np.mean([np.abs(correlation_of(window)) for window in windows], axis=0)
    counts = np.where(is_neighbour.any(axis=1), is_neighbour.sum(axis=1), np.nan)
    expected = mean_by_distance(strength, grid)
    lsi = (strength * is_neighbour).sum(axis=1) / counts
    return lsi, (expected * is_neighbour).sum(axis=1) / counts


def make_estimator(name: str, windows: Sequence[Floats], settings: Analysis) -> Estimator:
    if name == "gaussian":
        return Gaussian(windows)
    return Binned(windows, settings.bins, settings.binning == "equal_count")


def analyse_band(
    windows: Sequence[Floats],
    grid: Grid,
    settings: Analysis,
    seed: int,
    stream_names: Sequence[str],
) -> dict[str, ArrayLike]:
    """Estimate and test the II of all triplets, from windows of samples x channels.

    The arrays have keys such as `lsi`, `gaussian.ii` and `gaussian.shift.p`. `stream_names` are the
    patient's folder and the band, which name the random streams.
    """
    arrays: dict[str, ArrayLike] = {"windows": len(windows)}
    if not windows:
        return arrays
    arrays["lsi"], arrays["lsi_by_position"] = local_synchronisation(windows, grid)
    for name in settings.estimators:
        estimator = make_estimator(name, windows, settings)
        ii, sd = estimator.observed()
        arrays |= {f"{name}.ii": ii, f"{name}.sd": sd, f"{name}.mi": estimator.mutual_information()}
        # Surrogates of the binned estimator take most of a run's time; blocks take next to none.
        null_models = NULL_MODELS if name == "gaussian" else sorted({settings.null_model, "blocks"})
        for null_model in null_models:
            rng = random_stream(seed, "triplets", *stream_names, name, null_model)
            test = run_test(estimator, ii, null_model, settings, rng)
            arrays |= {f"{name}.{null_model}.{key}": value for key, value in vars(test).items()}
    return arrays


def run_test(
    estimator: Estimator, ii: Floats, null_model: str, settings: Analysis, rng: np.random.Generator
) -> significance.TripletTest:
    """Test the observed `ii` of every triplet against one of the `NULL_MODELS`."""
    if null_model == "blocks":
        return blocks_test(estimator, ii, settings.alpha, rng)
    label = f"{type(estimator).__name__}, {null_model}"
    if null_model == "shuffle":
        count = significance.shuffles_needed(settings.surrogates, len(ii), settings.alpha)
        draws = significance.with_progress(estimator.shuffled(count, rng), count, label)
        return significance.pooled_test(ii, draws)
    count = min(settings.surrogates, settings.shift_surrogates)
    draws = significance.with_progress(estimator.shifted(count, rng), count, label)
    return significance.maximum_test(ii, draws)
