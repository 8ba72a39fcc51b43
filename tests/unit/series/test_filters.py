"""The analytic signal and the low-pass, against SciPy."""

import numpy as np
import pytest
from scipy import signal

from eeginfo.series.analytic import analytic_signal
from eeginfo.series.low_pass import low_pass
from signals import EPOCH_KINDS, example_epoch


@pytest.fixture(scope="module", params=EPOCH_KINDS)
def x(request):
    return example_epoch(request.param)


def test_the_analytic_signal_equals_scipy(x):
    expected = signal.hilbert(signal.detrend(x, axis=0), axis=0)
    np.testing.assert_allclose(analytic_signal(x).T, expected, atol=1e-9)


@pytest.mark.parametrize("delay", [1, 5, 66])
def test_the_low_pass_equals_scipy(x, delay):
    expected = signal.sosfiltfilt(signal.butter(6, 2 / (3 * delay), output="sos"), x, axis=0)
    np.testing.assert_allclose(low_pass(x, 1 / (3 * delay)), expected, atol=1e-8)
