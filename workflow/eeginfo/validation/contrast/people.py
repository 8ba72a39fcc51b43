"""Simulated people at rest, recorded at the 10-20 sites against linked ears.

The EEG comes from patches of cortex in a spherical head: a 1/f background everywhere, alpha at the
back, and a network whose nodes are independent unless they are coupled. The electrodes add their
own noise and drift.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.validation.contrast import head

SFREQ, SECONDS = 250, 30
EXPONENT_PER_YEAR = -0.025
# The 1/f background levels off below the knee, and keeps its power at the pivot when it flattens.
KNEE_HZ, PIVOT_HZ = 0.7, 8
# The cortex is a layer of dipoles that reaches a little below the ears' level.
DIPOLES, LOWEST_CORTEX = 300, -0.2
BACKGROUND_PATCHES = 40
ALPHA_SITES = ("O1", "O2", "P3", "P4", "Pz", "P7", "P8")
NETWORK_SITES = ("F3", "Fz", "F4", "C3", "Cz", "C4", "P3", "Pz", "P4")
FRONTAL_SITES = ("F3", "Fz", "F4", "Cz")
# The network's SD relative to the background's, and the longest conduction delay in seconds.
NETWORK_SIZE, LONGEST_DELAY = 0.8, 0.012


@dataclass(frozen=True)
class Person:
    """The parameters of one person's EEG on one day.

    Attributes:
        anatomy: Seeds the folds of the cortex, and the places and sizes of its patches.
        skull: Its thickness, in radii of the head.
        microvolts: The background's SD above 1 Hz, under a usual skull.
        exponent: That of the 1/f background.
        alpha, beta, delta: The SD of each rhythm over the scalp, relative to the background's.
            Beta and delta are frontal, and absent at rest.
        coupling: The share of each network node's variance that comes from a common driver.
    """

    anatomy: int
    age: float
    skull: float
    microvolts: float
    exponent: float
    alpha_hz: float
    alpha: float
    beta: float = 0
    delta: float = 0
    coupling: float = 0

    @classmethod
    def draw(cls, rng: Generator) -> "Person":
        return cls(
            anatomy=int(rng.integers(2**31)),
            age=rng.normal(40, 10),
            skull=head.SKULL_THICKNESS * rng.lognormal(0, 0.15),
            microvolts=12 * rng.lognormal(0, 0.25),
            exponent=rng.normal(1.7, 0.15),
            alpha_hz=rng.normal(10.2, 0.7),
            alpha=rng.lognormal(0, 0.35),
        )

    def on_another_day(self, rng: Generator) -> "Person":
        return replace(
            self,
            microvolts=self.microvolts * rng.lognormal(0, 0.05),
            exponent=rng.normal(self.exponent, 0.07),
            alpha_hz=rng.normal(self.alpha_hz, 0.15),
            alpha=self.alpha * rng.lognormal(0, 0.15),
        )

    def aged(self, age: float) -> "Person":
        """Return the person at this age. The spectrum flattens with age."""
        return replace(self, age=age, exponent=self.exponent + EXPONENT_PER_YEAR * (age - 47))

    def record(self, rng: Generator, seconds: int = SECONDS) -> Floats:
        """Return samples x `head.ELECTRODES` in µV. The cap sits a little differently each time."""
        hertz = np.fft.rfftfreq(seconds * SFREQ, 1 / SFREQ).astype(float)[:, None]
        cortex = _Cortex(self, head.unit(rng.normal(head.POSITIONS, 0.02)))

        exponents = self.exponent + cortex.rng.normal(0, 0.15, BACKGROUND_PATCHES)
        usual = _sd(_aperiodic(hertz, 1.7) * (hertz >= 1))
        x = _noise(_aperiodic(hertz, exponents) / usual**2, rng) @ cortex.patches_anywhere()

        peaks = _peak(hertz, self.alpha_hz + cortex.rng.normal(0, 0.3, len(ALPHA_SITES)), 0.7)
        waxing = np.exp(0.4 * _unit_noise(_peak(hertz, 0, 0.2), rng) - 0.16)
        x += self.alpha * waxing * _unit_noise(peaks, rng) @ cortex.patches_under(ALPHA_SITES)
        x += NETWORK_SIZE * self._network(hertz, rng) @ cortex.patches_under(NETWORK_SITES, 7)
        for size, peak in [(self.beta, _peak(hertz, 17, 2.5)), (self.delta, _peak(hertz, 1.5, 1))]:
            rhythm = _unit_noise(np.tile(peak, len(FRONTAL_SITES)), rng)
            x += size * rhythm @ cortex.patches_under(FRONTAL_SITES)
        return head.against_linked_ears(self.microvolts * x + _electrode_noise(hertz, rng))

    def _network(self, hertz: Floats, rng: Generator) -> Floats:
        """Return the nodes' signals, whose spectra do not depend on the coupling."""
        power = _aperiodic(hertz, 1) * _peak(hertz, 9, 7)
        independent = _unit_noise(np.tile(power, len(NETWORK_SITES)), rng)
        driver = _unit_noise(power, rng)
        delays = rng.integers(round(LONGEST_DELAY * SFREQ) + 1, size=len(NETWORK_SITES))
        driven = np.hstack([np.roll(driver, delay, axis=0) for delay in delays])
        return np.sqrt(1 - self.coupling) * independent + np.sqrt(self.coupling) * driven


class _Cortex:
    """Gives the scalp fields of one person's patches, which are the same on every day.

    Independent sources of unit variance in a set of patches give the scalp an SD of 1, under a
    usual skull.
    """

    def __init__(self, person: Person, electrodes: Floats) -> None:
        self.rng = random_stream(person.anatomy, "cortex")
        self._outward = _even_directions()
        moments = head.unit(self.rng.normal(self._outward, 0.6))
        places = head.cortex_radius(person.skull) * self._outward
        self._fields = head.potentials(places, moments, electrodes, person.skull)
        usual_places = head.cortex_radius() * self._outward
        self._usual_fields = head.against_linked_ears(head.potentials(usual_places, moments))

    def patches_anywhere(self) -> Floats:
        centres = self.rng.choice(self._outward, BACKGROUND_PATCHES, replace=False)
        return self._patches(centres, degrees=20)

    def patches_under(self, sites: Sequence[str], degrees: float = 14) -> Floats:
        centres = head.unit(self.rng.normal([head.SITES[site] for site in sites], 0.1))
        return self._patches(centres, degrees)

    def _patches(self, centres: Floats, degrees: float) -> Floats:
        widths = np.radians(degrees) * self.rng.lognormal(0, 0.25, (len(centres), 1))
        weights = np.exp((centres @ self._outward.T - 1) / widths**2) / widths
        variances = ((weights @ self._usual_fields)[:, : len(head.SCALP)] ** 2).sum(axis=0)
        return weights @ self._fields / np.sqrt(variances.mean())


@cache
def _even_directions() -> Floats:
    """Return evenly spread unit vectors, along a spiral that turns by the golden angle."""
    heights = np.linspace(LOWEST_CORTEX, 1, DIPOLES, endpoint=False)
    turns = 180 * (3 - np.sqrt(5)) * np.arange(DIPOLES)
    return head.direction(np.degrees(np.arccos(heights)), turns).T


def _electrode_noise(hertz: Floats, rng: Generator) -> Floats:
    """Return about 0.5 µV of white noise and 8 µV of drift, by each electrode's contact."""
    contacts = rng.lognormal(rng.normal(0, 0.2), 0.3, len(head.ELECTRODES))
    drift = _unit_noise(np.tile(1 / (0.05**3 + hertz**3), len(contacts)), rng)
    return contacts * (0.5 * rng.standard_normal(drift.shape) + 8 * drift)


def _aperiodic(hertz: Floats, exponent: float | Floats) -> Floats:
    return (np.hypot(hertz, KNEE_HZ) / PIVOT_HZ) ** -exponent


def _peak(hertz: Floats, centre: float | Floats, width: float) -> Floats:
    return np.exp(-0.5 * ((hertz - centre) / width) ** 2)


def _noise(power: Floats, rng: Generator) -> Floats:
    """Return independent Gaussian channels. `power` is frequencies x channels, and 1 is white."""
    white = rng.standard_normal((2 * len(power) - 2, power.shape[1]))
    return np.fft.irfft(np.fft.rfft(white, axis=0) * np.sqrt(power), axis=0)


def _sd(power: Floats) -> Floats:
    return np.sqrt(power.mean(axis=0))


def _unit_noise(power: Floats, rng: Generator) -> Floats:
    return _noise(power, rng) / _sd(power)
