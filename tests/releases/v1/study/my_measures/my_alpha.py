"""The share of power at 8 to 13 Hz: the plain baseline that a complex measure has to beat."""

from eeginfo.arrays import Floats, as_signals
from eeginfo.recordings.spectrum import band_share, power_spectra

LABEL = "Alpha power"
UNIT = "share"


def compute(x: Floats, sfreq: float, low: float = 8, high: float = 13) -> float:
    return band_share(*power_spectra(as_signals(x), sfreq), low, high)
