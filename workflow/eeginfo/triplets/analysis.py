"""II, its significance and each electrode's local synchrony, for one patient and band."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.arrays import Floats, correlation_of
from eeginfo.core.seeds import random_stream
from eeginfo.triplets import significance
from eeginfo.triplets.estimators import Binned, Estimator, Gaussian
from eeginfo.triplets.settings import Analysis


def neighbours(grid: Sequence[Sequence[int]]) -> NDArray[np.bool_]:
    """Which electrodes touch, diagonals included."""
    places = np.array(grid)
    return np.abs(places[:, None] - places).max(axis=2) == 1


def local_synchronisation(windows: Sequence[Floats], grid: Sequence[Sequence[int]]) -> Floats:
    """Each electrode's mean absolute correlation with its neighbours; NaN if it has none."""
    touching = neighbours(grid)
    strength = np.mean([np.abs(correlation_of(window)) for window in windows], axis=0)
    counts = touching.sum(axis=1)
    return (strength * touching).sum(axis=1) / np.where(counts > 0, counts, np.nan)


def analyse_band(
    windows: Sequence[Floats],
    grid: Sequence[Sequence[int]],
    settings: Analysis,
    seed: int,
    names: Sequence[str],
) -> dict[str, ArrayLike]:
    """Arrays under keys such as gaussian.ii and gaussian.shift.p."""
    arrays: dict[str, ArrayLike] = {"windows": len(windows)}
    if not windows:
        return arrays
    arrays["lsi"] = local_synchronisation(windows, grid)
    for name in settings.estimators:
        equal_count = settings.binning == "equal_count"
        estimator = (
            Gaussian(windows) if name == "gaussian" else Binned(windows, settings.bins, equal_count)
        )
        ii, spread = estimator.observed()
        arrays |= {f"{name}.ii": ii, f"{name}.sd": spread, f"{name}.mi": estimator.information()}
        for null in ("shuffle", "shift") if name == "gaussian" else (settings.null_model,):
            rng = random_stream(seed, "triplets", *names, name, null)
            test = run_test(estimator, ii, null, settings, rng)
            arrays |= {f"{name}.{null}.{key}": value for key, value in vars(test).items()}
    return arrays


def run_test(
    estimator: Estimator, ii: Floats, null: str, settings: Analysis, rng: np.random.Generator
) -> significance.Test:
    label = f"{type(estimator).__name__}, {null}"
    if null == "shuffle":
        count = significance.shuffles_needed(settings.surrogates, len(ii), settings.alpha)
        draws = significance.with_progress(estimator.shuffled(count, rng), count, label)
        return significance.pooled_test(ii, draws)
    count = min(settings.surrogates, settings.shift_surrogates)
    draws = significance.with_progress(estimator.shifted(count, rng), count, label)
    return significance.maximum_test(ii, draws)
