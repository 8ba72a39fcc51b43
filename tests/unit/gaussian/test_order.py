"""The BIC order and the lagged factor behind it, against statsmodels."""

import numpy as np
import pytest
from scipy import signal
from statsmodels.tsa.api import VAR

from eeginfo.errors import MeasureWarning
from eeginfo.gaussian.lagged import factor_by_gram, lagged_factor
from eeginfo.gaussian.order import bic_curve, bic_order
from signals import var3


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


def test_bic_warns_at_its_cap_and_when_samples_are_few():
    with pytest.warns(MeasureWarning, match="hit its cap of 2.*downsample"):
        assert bic_order(var3(3), max_order=2) == 2
    with pytest.warns(MeasureWarning, match="lowered from 60"):
        bic_order(var3(3, samples=200))


@pytest.mark.parametrize("cutoff", [0.35, 0.25, 0.15])
def test_the_fast_bic_stays_within_the_error_that_it_allows_for(cutoff):
    x = signal.sosfilt(signal.butter(4, cutoff, output="sos"), var3(3), axis=0)
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    factor, condition = factor_by_gram(x, 12)
    assert 1e4 < condition < 1e7
    error = bic_curve(factor, x.shape[1], len(x) - 12) - VAR(x).select_order(12).ics["bic"][1:]
    assert np.ptp(error) < x.shape[1] * np.finfo(float).eps * condition**2


@pytest.mark.parametrize(("channels", "order"), [(1, 37), (3, 1), (3, 13), (10, 60), (45, 9)])
def test_the_fast_factor_reproduces_the_gram_matrix_of_the_design(channels, order):
    x = np.random.default_rng(0).normal(size=(1501, channels))
    lagged = [x[order - lag : len(x) - lag] for lag in [*range(1, order + 1), 0]]
    design = np.column_stack([np.ones(len(x) - order), *lagged])
    factor, _ = factor_by_gram(x, order)
    np.testing.assert_allclose(factor.T @ factor, design.T @ design, atol=1e-9)
