"""The built-in measures' invariances, definitions and values on known signals."""

import warnings
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import reference
from eeginfo.errors import NotComputable
from eeginfo.gaussian.complexity import neural_complexity
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.synergy import integrated_synergy
from eeginfo.measures import alpha_power, c_n_tononi, lz_normalised, morgera, o_information
from eeginfo.measuring.catalogue import SETS, find_measures
from eeginfo.measuring.loading import load_compute
from eeginfo.studies.contrast.simulation import subject_process, true_values
from signals import var3
from support import coloured_noise

MEASURES = {
    name: load_compute(paths[0])
    for name, paths in find_measures([]).items()
    if name not in SETS["evoked"]
}


@pytest.mark.parametrize("name", ["c_n", "psi_p1", "psi_bic", "psi_bic_lag"])
def test_an_average_reference_is_refused_by_gaussian_measures(name):
    x = var3(4)
    with pytest.raises(NotComputable, match="rank-deficient"):
        MEASURES[name](x - x.mean(axis=1, keepdims=True), 100)


@pytest.mark.parametrize("name", MEASURES)
@pytest.mark.parametrize("seed", range(3))
def test_measures_ignore_units_offset_and_channel_order(name, seed):
    rng = np.random.default_rng(seed)
    x = coloured_noise(seed, samples=1500)
    order = np.arange(4) if name == "lzc" else rng.permutation(4)  # it reads the channels in turn
    changed = (x[:, order] + rng.uniform(-1e3, 1e3, 4)) * 10 ** rng.uniform(-7, 3)
    before = MEASURES[name](x, 100)
    expected = before[order] if np.ndim(before) else before
    assert MEASURES[name](changed, 100) == pytest.approx(expected, rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("eyes_closed", [False, True])
def test_measures_recover_the_simulators_truth(eyes_closed):
    process = subject_process(1, "a", eyes_closed, outlier=False)
    x = process.sample(300_000, np.random.default_rng(0))
    truth = true_values(process.model())
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert bic_order(x, 8) == truth["bic_order"] == 4
    assert neural_complexity(x) == pytest.approx(truth["c_n"], rel=0.03)
    assert integrated_synergy(x, 1) == pytest.approx(truth["psi_p1"], rel=0.02)
    assert integrated_synergy(x, 4) == pytest.approx(truth["psi_bic"], rel=0.02)
    assert MEASURES["psi_bic_lag"](x, 1024, 8) == pytest.approx(truth["psi_bic_lag"], rel=0.03)


def test_o_information_and_tononis_scaling_equal_their_definitions():
    x = coloured_noise(0, channels=5)
    r = np.corrcoef(x.T)

    def mean_log_det(k):
        return np.mean(
            [reference.log_determinant(r, subset) for subset in combinations(range(5), k)]
        )

    expected = (3 * mean_log_det(5) - 5 * mean_log_det(4)) / 2 / np.log(2)
    assert o_information.compute(x, 1) == pytest.approx(expected)
    expected = sum(mean_log_det(k) - k / 5 * mean_log_det(5) for k in range(1, 6)) / 2
    assert c_n_tononi.compute(x, 1) == pytest.approx(expected)


def test_morgera_alpha_power_and_normalised_lz_on_known_signals():
    time = np.arange(2000)[:, None] / 100
    tones = np.sin(2 * np.pi * time * [10, 20]) * [1, 2]
    assert morgera.compute(tones, 100) == pytest.approx(stats.entropy([1, 4], base=2))
    assert alpha_power.compute(tones, 100) == pytest.approx(1 / 5)
    noise = np.random.default_rng(0).normal(size=(200_000, 2))
    assert lz_normalised.compute(noise, 1) == pytest.approx(1, abs=0.03)
