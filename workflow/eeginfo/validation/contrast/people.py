"""Simulated people at rest, and what equipment, muscle and age do to their recordings."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.series.alterations import shaped_noise
from eeginfo.studies.contrast.simulation import POSITIONS

SFREQ, SECONDS = 250, 30
SENSOR_MICROVOLTS = 0.5
EXPONENT_PER_YEAR = -0.025


@dataclass(frozen=True)
class Person:
    """The parameters of one person's resting EEG.

    `exponent` is that of the 1/f background, and `alpha_share` is the alpha peak's power relative
    to it. `reach` is how far a source spreads, in steps between electrodes.
    """

    age: float
    exponent: float
    alpha_hz: float
    alpha_share: float
    reach: float
    microvolts: float

    @classmethod
    def draw(cls, rng: Generator) -> "Person":
        sizes = rng.lognormal(0, [0.5, 0.1, 0.25]) * [1, 1, 20]
        return cls(rng.normal(40, 10), rng.normal(1.5, 0.15), rng.normal(10.2, 0.5), *sizes)

    def on_another_day(self, rng: Generator) -> "Person":
        exponent = rng.normal(self.exponent, 0.07)
        share = self.alpha_share * rng.lognormal(0, 0.25)
        return replace(self, exponent=exponent, alpha_share=share)

    def aged(self, age: float) -> "Person":
        """Return the person at this age. The spectrum flattens with age."""
        return replace(self, age=age, exponent=self.exponent + EXPONENT_PER_YEAR * (age - 47))

    def record(self, rng: Generator) -> Floats:
        """Return samples x channels in µV, from a 1/f source with alpha under each electrode."""
        hertz = np.linspace(0, SFREQ / 2, SFREQ * SECONDS + 1)
        shapes = (1 + hertz) ** -self.exponent, np.exp(-(((hertz - self.alpha_hz) / 1.6) ** 2))
        background, peak = (shape / shape[hertz >= 1].sum() for shape in shapes)
        places = np.array(list(POSITIONS.values()))
        densities = np.outer(background + self.alpha_share * peak, np.ones(len(places)))
        spread = np.exp(-np.linalg.norm(places[:, None] - places, axis=2) / self.reach)
        x = shaped_noise(densities, SFREQ, rng) @ spread
        return self.microvolts * x / x.std() + rng.normal(0, SENSOR_MICROVOLTS, x.shape)


Change = Callable[[Floats, Generator], Floats]


def amplifier(hertz: float) -> Change:
    """Return the change that an amplifier with this low-pass filter makes."""
    return lambda x, rng: _filtered(x, 4, hertz, "lowpass")


def white_noise(microvolts: float) -> Change:
    return lambda x, rng: x + rng.normal(0, microvolts, x.shape)


def muscle(x: Floats, rng: Generator) -> Floats:
    """Add tonic muscle noise above 20 Hz, with a different strength under each electrode."""
    strengths = rng.uniform(1, 4, x.shape[1])
    return x + strengths * _filtered(rng.standard_normal(x.shape), 2, 20, "highpass")


def lost_electrode(x: Floats, rng: Generator) -> Floats:
    """Replace one random channel with large white noise."""
    is_lost = np.arange(x.shape[1]) == rng.integers(x.shape[1])
    return np.where(is_lost, rng.normal(0, 100, x.shape), x)


def slow_waves(x: Floats, rng: Generator) -> Floats:
    """Boost the activity below 4 Hz. This is a true change of the brain, which must be found."""
    return x + _filtered(x, 1, 4, "lowpass")


def _filtered(x: Floats, order: int, hertz: float, kind: str) -> Floats:
    return signal.sosfilt(signal.butter(order, hertz, kind, fs=SFREQ, output="sos"), x, axis=0)
