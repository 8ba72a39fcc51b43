"""Simulate a cohort like that of Darmon et al., in which every recording is an exact VAR(4).

Independent sources are mixed into ten scalp channels. Each source has two poles of its own (an
alpha resonance, or a 1/f-like slope) and two more for the amplifier's roll-off.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.core.names import natural_order
from eeginfo.core.seeds import random_stream
from eeginfo.gaussian.complexity import complexity_of_covariance
from eeginfo.gaussian.synergy import synergy_of_model
from eeginfo.gaussian.var import VarModel

SFREQ = 1024
AMPLIFIER_HZ = 200
SETTLING_SAMPLES = 5 * SFREQ
POSITIONS = {
    "Fz": (0, 1),
    "Cz": (0, 0),
    "Pz": (0, -1),
    "Oz": (0, -2),
    "F3": (-1, 1),
    "F4": (1, 1),
    "C3": (-1, 0),
    "C4": (1, 0),
    "P3": (-1, -1),
    "P4": (1, -1),
}
CHANNELS = list(POSITIONS)
ALPHA_SOURCES = ["Oz", "P3", "P4"]
REFERENCE_SOURCE = "Cz"


@dataclass(frozen=True)
class Process:
    """Channels = mixing @ sources. Source i is unit noise filtered by 1 / denominators[i]."""

    mixing: Floats
    denominators: Floats
    outlier: bool = False

    def model(self) -> VarModel:
        """Return the VAR model that the channels follow."""
        unmixing = np.linalg.inv(self.mixing)
        coefficients = [self.mixing * -lag @ unmixing for lag in self.denominators.T[1:]]
        return VarModel(np.array(coefficients), self.mixing @ self.mixing.T)

    def sample(self, samples: int, rng: np.random.Generator) -> Floats:
        """Simulate samples x channels in µV, after discarding the filters' start-up transient."""
        noise = rng.standard_normal((SETTLING_SAMPLES + samples, len(self.mixing)))
        sources = [
            signal.lfilter([1], a, e) for a, e in zip(self.denominators, noise.T, strict=True)
        ]
        return (self.mixing @ np.array(sources)).T[SETTLING_SAMPLES:]


def cohort_processes(
    seed: int, cohort: Sequence[Sequence[str]]
) -> Iterator[tuple[str, str, Process]]:
    """Yield each subject and condition with its process. The last subject is an outlier."""
    last = max((subject for subject, _ in cohort), key=natural_order)
    for subject, condition in cohort:
        closed = condition == "eyes_closed"
        yield subject, condition, subject_process(seed, subject, closed, subject == last)


def subject_process(seed: int, subject: str, eyes_closed: bool, outlier: bool) -> Process:
    """Draw one subject's process. With closed eyes, alpha is stronger and narrower.

    An outlier's eyes-closed recording has muscle noise, most of it on the reference.
    """
    anatomy = random_stream(seed, "anatomy", subject)
    state = random_stream(seed, "state", subject, "closed" if eyes_closed else "open")

    positions = np.array(list(POSITIONS.values()), dtype=float)
    distances = np.linalg.norm(positions[:, None] - positions, axis=2)
    mixing = np.exp(-distances / anatomy.uniform(1.1, 1.5))
    mixing *= anatomy.uniform(0.9, 1.1, mixing.shape)
    alpha_hz = anatomy.uniform(9.3, 11.0)
    amplitudes = anatomy.uniform(7, 10, len(CHANNELS)) * state.uniform(0.85, 1.15, len(CHANNELS))
    alpha_gain = state.uniform(1.5, 2.8) if eyes_closed else state.uniform(0.7, 1.2)
    alpha_width_hz = state.uniform(1.5, 3) if eyes_closed else state.uniform(3, 6)
    slope_hz = state.uniform(4, 7)

    amplifier = signal.butter(2, AMPLIFIER_HZ, fs=SFREQ)[1]
    denominators = []
    for index, channel in enumerate(CHANNELS):
        if channel in ALPHA_SOURCES:
            poles = _resonance(alpha_hz + anatomy.uniform(-0.4, 0.4), alpha_width_hz)
            amplitudes[index] *= alpha_gain
        elif outlier and eyes_closed:
            poles = _resonance(centre_hz=150, width_hz=300)
            if channel == REFERENCE_SOURCE:
                amplitudes[index] *= 25
                mixing[:, index] = 1
        else:
            corners_hz = np.array([slope_hz * anatomy.uniform(0.7, 1.3), anatomy.uniform(120, 200)])
            poles = np.poly(np.exp(-2 * np.pi * corners_hz / SFREQ)).astype(float)
        denominators.append(np.convolve(poles, amplifier))
        # Scale the noise so that the source has the wanted amplitude in microvolts.
        impulse = signal.lfilter([1], denominators[-1], signal.unit_impulse(SETTLING_SAMPLES))
        amplitudes[index] /= np.linalg.norm(impulse)
    return Process(mixing * amplitudes, np.array(denominators), outlier)


def _resonance(centre_hz: float, width_hz: float) -> Floats:
    """Return the AR(2) denominator of a spectral peak with this centre and bandwidth."""
    radius = np.exp(-np.pi * width_hz / SFREQ)
    return np.array([1, -2 * radius * np.cos(2 * np.pi * centre_hz / SFREQ), radius**2])


def true_values(model: VarModel) -> dict[str, float]:
    """Return the exact values of the measures, as in an infinitely long, unfiltered record."""
    return {
        "bic_order": model.order,
        "c_n": complexity_of_covariance(model.covariance()),
        "psi_p1": synergy_of_model(model, [1]),
        "psi_bic": synergy_of_model(model),
        "psi_bic_lag": synergy_of_model(model, [model.order]),
    }
