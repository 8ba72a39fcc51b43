import warnings
from itertools import combinations

import antropy
import numpy as np
import pytest
from scipy import signal
from statsmodels.tsa.api import VAR

import reference
from eeginfo.errors import MeasureWarning, NotComputable
from eeginfo.gaussian.complexity import neural_complexity
from eeginfo.gaussian.interaction import interaction_information
from eeginfo.gaussian.lagged import factor_by_gram, lagged_factor
from eeginfo.gaussian.order import bic_curve, bic_order
from eeginfo.gaussian.synergy import integrated_synergy, synergy_of_model
from eeginfo.gaussian.var import VarModel, fit_var
from eeginfo.measuring.catalogue import find_measures
from eeginfo.measuring.loading import load_compute
from eeginfo.measuring.sets import SETS
from eeginfo.studies.contrast.simulation import subject_process, true_values
from eeginfo.symbolic.lempel_ziv import lempel_ziv
from support import coloured_noise

MEASURES = {
    name: load_compute(paths[0])
    for name, paths in find_measures([]).items()
    if name not in SETS["evoked"]
}


def var3(channels, samples=3000):
    rng = np.random.default_rng(channels)
    noise = rng.standard_normal((samples, channels))
    sources = [signal.lfilter([1], np.poly(rng.uniform(0.3, 0.8, 3)), e) for e in noise.T]
    return np.transpose(sources) @ rng.standard_normal((channels, channels))


@pytest.mark.parametrize(
    ("symbols", "phrases"),
    [("1001111011000010", 6), ("", 0), ("0", 1), ("0000", 2), ("0101010", 3), ("abc", 3)],
)
def test_lempel_ziv_of_sequences_parsed_on_paper(symbols, phrases):
    assert lempel_ziv(symbols) == phrases


@pytest.mark.parametrize("alphabet", [2, 3, 7, 16, 17, 65, 720])
def test_lempel_ziv_equals_antropy(alphabet):
    rng = np.random.default_rng(alphabet)
    for length in [*range(2, 120), 3000]:
        symbols = np.repeat(rng.integers(alphabet, size=length), rng.integers(1, 4, size=length))
        assert lempel_ziv(symbols) == antropy.lziv_complexity(symbols)


def test_lempel_ziv_of_a_large_alphabet_needs_little_memory():
    distinct = np.arange(100_000)  # a column for each symbol would take 80 GB
    assert lempel_ziv(np.r_[distinct, distinct]) == len(distinct) + 1


def test_lempel_ziv_refuses_a_continuous_signal():
    with pytest.raises(NotComputable, match="binarise"):
        lempel_ziv([0.1, 0.7, 0.3])


@pytest.mark.parametrize("channels", [2, 3, 7])
def test_neural_complexity_equals_one_determinant_per_subset(channels):
    x = var3(channels)
    assert neural_complexity(x) == pytest.approx(reference.neural_complexity(x), abs=1e-9)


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


@pytest.mark.filterwarnings("ignore:BIC hit its cap")
@pytest.mark.parametrize("low_passed", [False, True], ids=["normal equations", "QR"])
def test_bic_equals_statsmodels(low_passed):
    x = var3(3)
    if low_passed:
        x = signal.sosfilt(signal.butter(4, 0.1, output="sos"), x, axis=0)
    expected = VAR(x).select_order(12)
    curve = bic_curve(lagged_factor(x, 12), x.shape[1], len(x) - 12)
    np.testing.assert_allclose(curve, expected.ics["bic"][1:], rtol=1e-7)
    assert bic_order(x, 12) == expected.bic


@pytest.mark.parametrize("cutoff", [0.35, 0.25, 0.15])
def test_the_fast_bic_stays_within_the_error_that_it_allows_for(cutoff):
    x = signal.sosfilt(signal.butter(4, cutoff, output="sos"), var3(3), axis=0)
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    factor, condition = factor_by_gram(x, 12)
    assert 1e4 < condition < 1e7
    error = bic_curve(factor, x.shape[1], len(x) - 12) - VAR(x).select_order(12).ics["bic"][1:]
    assert np.ptp(error) < x.shape[1] * np.finfo(float).eps * condition**2


@pytest.mark.parametrize(("channels", "order"), [(1, 37), (3, 1), (3, 13), (10, 60), (45, 9)])
def test_the_fast_factor_has_the_products_of_the_design(channels, order):
    x = np.random.default_rng(0).normal(size=(1501, channels))
    lagged = [x[order - lag : len(x) - lag] for lag in [*range(1, order + 1), 0]]
    design = np.column_stack([np.ones(len(x) - order), *lagged])
    factor, _ = factor_by_gram(x, order)
    np.testing.assert_allclose(factor.T @ factor, design.T @ design, atol=1e-9)


def test_bic_warns_at_its_cap_and_when_samples_are_few():
    with pytest.warns(MeasureWarning, match="hit its cap of 2.*downsample"):
        assert bic_order(var3(3), max_order=2) == 2
    with pytest.warns(MeasureWarning, match="lowered from 60"):
        bic_order(var3(3, samples=200))


def test_an_unstable_fit_has_no_synergy():
    x = signal.lfilter([1], [1, -1.02], coloured_noise(0, samples=300), axis=0)
    with pytest.raises(NotComputable, match="unstable"):
        integrated_synergy(x)


def test_interaction_information_equals_its_definition():
    x = var3(5)
    covariance = np.cov(x.T)

    def information(a, b):
        return reference.mutual_information(covariance, a, b) / np.log(2)

    expected = [
        information([a], [b]) - (information([a], [b, c]) - information([a], [c]))
        for a, b, c in combinations(range(5), 3)
    ]
    np.testing.assert_allclose(interaction_information(x), expected, atol=1e-9)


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
