"""Integrated synergy ψ (Darmon et al. 2021, equations A3 and A5)."""

import math
from collections.abc import Sequence
from itertools import combinations, islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.arrays import Floats, as_signals, triangular_factor
from eeginfo.errors import NotComputable
from eeginfo.gaussian.var import VarModel, fit_var

# Halves x (columns in one half) cubed. This much takes minutes for one recording.
MAX_SEARCH_COST = 1e12
BATCH_ELEMENTS = 1_000_000


def integrated_synergy(x: ArrayLike, order: int = 1) -> float:
    """ψ in nats of the VAR model of this order, with lags 1 to `order` as the past."""
    return synergy_of_model(fit_var(as_signals(x, min_channels=2), order))


def synergy_of_model(model: VarModel, lags: Sequence[int] | None = None) -> float:
    """I(past; present) less the most that the past of half the channels tells of the present.

    The past is the given lags, by default all of the model's. An odd number of channels gives the
    larger halves.
    """
    lags = range(1, model.order + 1) if lags is None else lags
    channels = model.channels
    if channels < 2:
        raise NotComputable(f"needs at least 2 channels, got {channels}")
    if not lags or min(lags) < 1 or max(lags) > model.order:
        raise ValueError(f"lags must lie between 1 and the model's order, {model.order}")
    half = (channels + 1) // 2
    count = math.comb(channels, half)
    if count * (half * len(lags) + channels) ** 3 > MAX_SEARCH_COST:
        raise NotComputable(
            f"an exact search of the halves of {channels} channels at order {model.order} would "
            "take too long; choose fewer channels"
        )

    blocks = [*(lag - 1 for lag in lags), model.order]
    columns = (np.array(blocks)[:, None] * channels + np.arange(channels)).ravel()
    factor = triangular_factor(model.stationary_factor()[:, columns])

    halves = combinations(range(channels), half)
    least = np.inf
    while batch := list(islice(halves, max(1, BATCH_ELEMENTS // factor.size))):
        least = min(least, _entropy_left(factor, np.array(batch), channels).min())
    return float(least - np.log(np.abs(np.diag(factor)[-channels:])).sum())


def _entropy_left(factor: Floats, subsets: NDArray[np.intp], channels: int) -> Floats:
    """Entropy of the present given the past of each subset, up to a constant."""
    past_size = len(factor) - channels
    past = (np.arange(0, past_size, channels)[:, None] + subsets[:, None, :]).reshape(
        len(subsets), -1
    )
    present = np.broadcast_to(past_size + np.arange(channels), (len(subsets), channels))
    triangles = triangular_factor(factor.T[np.hstack([past, present])].swapaxes(1, 2))
    return np.log(np.abs(np.diagonal(triangles, axis1=1, axis2=2)[:, -channels:])).sum(axis=1)
