"""Zero-phase Butterworth filters and resampling, along the first axis."""

from fractions import Fraction

from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.errors import InputError
from eeginfo.recordings.source import Band

ORDER = 4


def reaches_nyquist(band: Band, sfreq: float) -> bool:
    return band[1] is not None and band[1] >= sfreq / 2


def pass_band(x: Floats, sfreq: float, band: Band) -> Floats:
    """An edge that is None, 0, or at or above the Nyquist frequency is left open."""
    low, high = band[0], None if reaches_nyquist(band, sfreq) else band[1]
    if low and high:
        return _filter(x, sfreq, [low, high], "bandpass")
    if low:
        return _filter(x, sfreq, [low], "highpass")
    return _filter(x, sfreq, [high], "lowpass") if high else x


def stop_band(x: Floats, sfreq: float, band: Band) -> Floats:
    return _filter(x, sfreq, [edge for edge in band if edge is not None], "bandstop")


def resample(x: Floats, sfreq: float, target: float) -> Floats:
    """Polyphase resampling, which filters against aliasing."""
    ratio = Fraction(target / sfreq).limit_denominator(10_000)
    # An offset would leak through the polyphase branches as a tone.
    mean = x.mean(axis=0)
    return mean + signal.resample_poly(
        x - mean, ratio.numerator, ratio.denominator, axis=0, padtype="antireflect"
    )


def _filter(x: Floats, sfreq: float, edges: list[float], kind: str) -> Floats:
    if max(edges) >= sfreq / 2:
        raise InputError(
            f"a {kind} edge at {max(edges):g} Hz is not below the Nyquist frequency, "
            f"{sfreq / 2:g} Hz. Lower it in `passband` or `variants`."
        )
    cutoff = edges if len(edges) == 2 else edges[0]
    sections = signal.butter(ORDER, cutoff, kind, fs=sfreq, output="sos")
    return signal.sosfiltfilt(sections, x, axis=0)
