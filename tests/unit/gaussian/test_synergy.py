"""Integrated synergy ψ, against theory, statsmodels and brute force."""

import numpy as np
import pytest
from scipy import signal

import reference
from eeginfo.errors import NotComputable
from eeginfo.gaussian.synergy import integrated_synergy, synergy_of_model
from eeginfo.gaussian.var import VarModel, fit_var
from signals import var3
from support import coloured_noise


@pytest.mark.parametrize(
    ("coefficients", "correlation", "psi"),
    [
        (np.full((2, 2), 0.4), 0, 0.1928),
        (np.full((2, 2), 0.4), 0.5, 0.0872),
        (np.eye(2) / 2, 0, 0.1438),
    ],
)
def test_synergy_of_two_channel_models_with_known_values(coefficients, correlation, psi):
    model = VarModel(coefficients[None], np.array([[1, correlation], [correlation, 1]]))
    assert synergy_of_model(model) == pytest.approx(psi, abs=5e-5)


def test_synergy_of_independent_channels_is_the_memory_of_the_half_left_out():
    a1, a2 = 0.6, 0.05
    variance = (1 - a2) / ((1 + a2) * ((1 - a2) ** 2 - a1**2))
    model = VarModel(np.array([a1 * np.eye(4), a2 * np.eye(4)]), np.eye(4))
    assert synergy_of_model(model) == pytest.approx(2 * np.log(variance) / 2)


@pytest.mark.parametrize("channels", [2, 4, 5])
def test_synergy_equals_statsmodels_and_brute_force(channels):
    x = var3(channels)
    for order in (1, 3):
        assert integrated_synergy(x, order) == pytest.approx(reference.integrated_synergy(x, order))
    single_lag = synergy_of_model(fit_var(x, 3), lags=[3])
    assert single_lag == pytest.approx(reference.integrated_synergy(x, 3, lags=[3]))


def test_an_unstable_fit_has_no_synergy():
    x = signal.lfilter([1], [1, -1.02], coloured_noise(0, samples=300), axis=0)
    with pytest.raises(NotComputable, match="unstable"):
        integrated_synergy(x)
