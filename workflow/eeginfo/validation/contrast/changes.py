"""What equipment, muscles, eyes and stimuli do to a simulated recording.

A change takes and returns samples x `head.ELECTRODES` in µV.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.validation.contrast import head
from eeginfo.validation.contrast.people import SFREQ

Change = Callable[[Floats, Generator], Floats]
# Also takes the times of the stimuli, in seconds.
Response = Callable[[Floats, Floats, Generator], Floats]

EYES = 0.85 * np.array([head.direction(100, -22), head.direction(100, 22)])
# Electrodes up to this many degrees apart are neighbours.
NEIGHBOUR_DEGREES = 37
BLINK_SECONDS = 0.35


def amplifier(hertz: float) -> Change:
    """Return the change that an amplifier with this low-pass filter makes."""
    return lambda x, rng: _filtered(x, 4, hertz, "lowpass")


def time_constant(seconds: float) -> Change:
    """Return the change that a coupling capacitor makes: a high-pass of the first order."""
    return lambda x, rng: _filtered(x - x[0], 1, 1 / (2 * np.pi * seconds), "highpass")


def white_noise(microvolts: float) -> Change:
    return lambda x, rng: x + rng.normal(0, microvolts, x.shape)


def muscle(x: Floats, rng: Generator) -> Floats:
    """Add tonic muscle noise above 20 Hz, with a different strength under each electrode."""
    strengths = rng.uniform(1, 4, x.shape[1])
    return x + strengths * _filtered(rng.standard_normal(x.shape), 2, 20, "highpass")


def lost_electrode(x: Floats, rng: Generator) -> Floats:
    """Replace one random channel with large white noise."""
    is_lost = np.arange(x.shape[1]) == rng.integers(len(head.SCALP))
    return np.where(is_lost, rng.normal(0, 100, x.shape), x)


def bridge(x: Floats, rng: Generator) -> Floats:
    """Join two random neighbours with gel, which leaves 3% of their difference and some noise."""
    scalp = head.POSITIONS[: len(head.SCALP)]
    are_neighbours = np.triu(scalp @ scalp.T > np.cos(np.radians(NEIGHBOUR_DEGREES)), k=1)
    pair = rng.choice(np.argwhere(are_neighbours))
    mean = x[:, pair].mean(axis=1, keepdims=True)
    bridged = x.copy()
    bridged[:, pair] = mean + 0.03 * (x[:, pair] - mean) + rng.normal(0, 0.3, (len(x), 2))
    return bridged


def reference(*sites: str) -> Change:
    """Return the change to the mean of these electrodes as the reference."""
    columns = [head.ELECTRODES.index(site) for site in sites]
    return lambda x, rng: x - x[:, columns].mean(axis=1, keepdims=True)


def gain(factor: float, *sites: str) -> Change:
    """Return the change that another gain on these channels makes."""
    return lambda x, rng: x * np.where(np.isin(head.ELECTRODES, sites), factor, 1)


def saccades(x: Floats, rng: Generator) -> Floats:
    """Let the eyes jump sideways about twice a second, with an SD of 8 degrees of gaze."""
    fixations = np.cumsum(rng.gamma(4, 0.5 / 4, 4 * len(x) // SFREQ))
    degrees = rng.normal(0, 8 * rng.lognormal(0, 0.3), len(fixations) + 1)
    gaze = degrees[np.searchsorted(fixations, np.arange(len(x)) / SFREQ)]
    jump = signal.windows.hann(round(0.05 * SFREQ))
    gaze = np.convolve(gaze, jump / jump.sum(), mode="same")
    # Turning the eye's dipole adds a sideways one. A degree makes about 4 µV at F8.
    return x + np.outer(4 * gaze, _ocular_field([1, 0, 0], "F8", rng))


def blinks(per_minute: float) -> Change:
    """Return the change that spontaneous blinks make, at about this rate."""

    def change(x: Floats, rng: Generator) -> Floats:
        seconds = len(x) / SFREQ
        count = rng.poisson(per_minute * rng.lognormal(0, 0.3) * seconds / 60)
        return _with_blinks(x, rng.uniform(0, seconds, count), rng)

    return change


def blinks_after(x: Floats, stimuli: Floats, rng: Generator) -> Floats:
    """Add a blink that starts about 0.3 s after 40% of the stimuli."""
    chosen = stimuli[rng.random(len(stimuli)) < 0.4]
    return _with_blinks(x, rng.normal(chosen + 0.3, 0.06), rng)


def evoked_wave(site: str) -> Response:
    """Return a true response, which peaks at about 20 µV at this site, 0.45 s after a stimulus."""

    def response(x: Floats, stimuli: Floats, rng: Generator) -> Floats:
        outward = head.unit(rng.normal(head.SITES[site], 0.4, (40, 3)))
        fields = head.potentials(head.cortex_radius() * outward, outward)
        field = head.against_linked_ears(fields.sum(axis=0))
        wave = signal.windows.hann(round(0.4 * SFREQ)) * 20 * rng.lognormal(0, 0.3)
        course = _repeated(wave, rng.normal(stimuli + 0.25, 0.03), len(x), rng)
        return x + np.outer(course, field / field[head.ELECTRODES.index(site)])

    return response


def slow_waves(x: Floats, rng: Generator) -> Floats:
    """Boost the activity below 4 Hz. This is a true change of the brain, which must be found."""
    return x + _filtered(x, 1, 4, "lowpass")


def _with_blinks(x: Floats, onsets: Floats, rng: Generator) -> Floats:
    """Add blinks of about 120 µV at Fp1. The lid closes faster than it opens."""
    phase = np.linspace(0, 1, round(BLINK_SECONDS * SFREQ)) ** 0.65
    wave = np.sin(np.pi * phase) ** 2 * 120 * rng.lognormal(0, 0.3)
    # The lid connects the positive cornea to the forehead, like a dipole up and forward.
    field = _ocular_field([0, 0.7, 1], "Fp1", rng)
    return x + np.outer(_repeated(wave, onsets, len(x), rng), field)


def _repeated(wave: Floats, onsets: Floats, samples: int, rng: Generator) -> Floats:
    """Return a signal in which the wave starts at each onset, with a size that varies by 20%."""
    sizes = rng.lognormal(0, 0.2, len(onsets))
    starts = np.bincount((onsets * SFREQ).astype(int), sizes, minlength=samples)
    return np.convolve(starts, wave)[:samples]


def _ocular_field(moment: list[float], site: str, rng: Generator) -> Floats:
    """Return the field of a dipole in each eye, as a share of that at `site`. No skull damps it."""
    moments = rng.normal(moment, 0.08, (2, 3))
    field = head.against_linked_ears(head.potentials(EYES, moments, skull=0).sum(axis=0))
    return field / field[head.ELECTRODES.index(site)]


def _filtered(x: Floats, order: int, hertz: float, kind: str) -> Floats:
    return signal.sosfilt(signal.butter(order, hertz, kind, fs=SFREQ, output="sos"), x, axis=0)
