"""Welch's spectrum, against SciPy."""

import numpy as np
import pytest
from scipy import signal

from eeginfo.series.spectrum import welch
from signals import SPECTRAL_EPOCH_KINDS, spectral_epoch


@pytest.fixture(params=SPECTRAL_EPOCH_KINDS)
def x(request):
    return spectral_epoch(request.param)


@pytest.mark.parametrize("sfreq", [100, 160, 173.61, 500])
def test_the_spectrum_equals_scipy(x, sfreq):
    x = np.tile(x, (30, 1))  # long enough to be taken in blocks
    frequencies, power = signal.welch(x.T, sfreq, nperseg=round(2 * sfreq))
    np.testing.assert_allclose(welch(x, sfreq).frequencies, frequencies)
    np.testing.assert_allclose(welch(x, sfreq).power, power, rtol=1e-9)
