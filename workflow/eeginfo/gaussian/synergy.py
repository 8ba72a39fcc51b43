"""Integrated synergy ψ (Darmon et al. 2021, equations A3 and A5)."""

import math
from collections.abc import Sequence
from itertools import combinations, islice

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats, triangular_factor
from eeginfo.core.approximation import approximate
from eeginfo.core.seeds import random_stream
from eeginfo.errors import NotComputable
from eeginfo.gaussian.halves import Channels, Losses
from eeginfo.gaussian.var import VarModel, fit_var

MAX_EXACT_CHANNELS = 20
# Past this, the fast search could rank two halves wrongly by more than 1e-7.
MAX_CONDITION = 1e9
# Halves x (columns of one half) cubed. One QR for each half then takes minutes.
MAX_PLAIN_COST = 1e12
BATCH_ELEMENTS = 1_000_000


def integrated_synergy(x: ArrayLike, order: int = 1, seed: int = 1) -> float:
    """ψ in nats: I(past; present) less the most that the past of half the channels tells of it.

    The covariances are those of a VAR model of this order, and the past is lags 1 to `order`.
    Past 20 channels the best half is searched for, from `seed`. The result is then an upper
    bound, with a warning and with `.exact` False.

    Two independent AR(1) channels give the memory of one, -1/2 ln(1 - a²):

    >>> from scipy.signal import lfilter
    >>> noise = np.random.default_rng(0).normal(size=(200_000, 2))
    >>> round(integrated_synergy(lfilter([1], [1, -0.5], noise, axis=0)), 2)
    0.14
    """
    return synergy_of_model(fit_var(x, order, min_channels=2), seed=seed)


def synergy_of_model(model: VarModel, lags: Sequence[int] | None = None, seed: int = 1) -> float:
    """The past is the given lags, by default all. An odd count of channels gives larger halves."""
    factor, channels = joint_factor(model, lags), model.channels
    losses, left_out = Losses.of(factor, channels), channels // 2
    if channels > MAX_EXACT_CHANNELS:
        best_half = losses.search(left_out, random_stream(seed, "halves"))
        reason = f"an upper bound: past {MAX_EXACT_CHANNELS} channels the best half is searched for"
        return approximate(loss_without(factor, best_half, channels), reason)
    if losses.condition < MAX_CONDITION:
        return loss_without(factor, losses.exact(left_out), channels)
    if math.comb(channels, left_out) * (len(factor) / 2) ** 3 < MAX_PLAIN_COST:
        return plain_synergy(factor, channels)
    reason = "an upper bound: the channels are too ill-conditioned to rank all halves exactly"
    return approximate(loss_without(factor, losses.exact(left_out), channels), reason)


def joint_factor(model: VarModel, lags: Sequence[int] | None = None) -> Floats:
    """The triangular root of the covariance of the past at these lags, then the present."""
    lags = range(1, model.order + 1) if lags is None else lags
    if model.channels < 2:
        raise NotComputable(f"needs at least 2 channels, got {model.channels}")
    if not lags or min(lags) < 1 or max(lags) > model.order:
        raise ValueError(f"lags must lie between 1 and the model's order, {model.order}")
    blocks = np.array([*(lag - 1 for lag in lags), model.order])
    columns = (blocks[:, None] * model.channels + np.arange(model.channels)).ravel()
    return triangular_factor(model.stationary_factor()[:, columns])


def loss_without(factor: Floats, left_out: Channels, channels: int) -> float:
    kept = np.setdiff1d(np.arange(channels), left_out)
    return float(_information_losses(factor, kept[None], channels)[0])


def plain_synergy(factor: Floats, channels: int) -> float:
    """One QR decomposition for each half: slow, and stable however the data are conditioned."""
    halves, least = combinations(range(channels), (channels + 1) // 2), np.inf
    while batch := list(islice(halves, max(1, BATCH_ELEMENTS // factor.size))):
        least = min(least, _information_losses(factor, np.array(batch), channels).min())
    return float(least)


def _information_losses(factor: Floats, kept: Channels, channels: int) -> Floats:
    """The information about the present that is lost with only each row's channels as the past."""
    past_size = len(factor) - channels
    past = (np.arange(0, past_size, channels)[:, None] + kept[:, None, :]).reshape(len(kept), -1)
    present = np.broadcast_to(past_size + np.arange(channels), (len(kept), channels))
    factors = triangular_factor(factor.T[np.hstack([past, present])].swapaxes(1, 2))
    residual_sds = np.diagonal(factors, axis1=1, axis2=2)[:, -channels:]
    return np.log(np.abs(residual_sds / np.diag(factor)[-channels:])).sum(axis=1)
