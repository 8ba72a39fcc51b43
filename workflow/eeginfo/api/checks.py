"""Check a measure's invariances, and how it handles degenerate input."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from eeginfo.api.settings import load_measures
from eeginfo.arrays import Floats
from eeginfo.errors import InputError
from eeginfo.measuring.call import Value
from eeginfo.measuring.catalogue import describe_measure
from eeginfo.measuring.runner import CRASHED, evaluate
from eeginfo.recordings.segment import ChannelRank, Segment
from eeginfo.recordings.trials import Timing

SFREQ = 128
SAMPLES = 1280
TOO_FEW_SAMPLES = 3
CHANNELS = ["Fz", "Cz", "Pz", "Oz", "C3", "C4"]
PERMUTATION = [3, 0, 5, 1, 4, 2]
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Outcome:
    """The result of one check. `status` is passed, failed or skipped."""

    check: str
    status: str
    detail: str = ""


def check_measure(
    measure: str | Path, parameters: Mapping[str, object] | None = None
) -> list[Outcome]:
    """Run a measure on altered copies of one simulated epoch.

    Parameters
    ----------
    measure
        The name of a built-in measure, or the path of a measure's file.
    parameters
        Its arguments, as under `parameters` in the config.

    Returns
    -------
    list of Outcome
        Each has the `check`, its `status` (passed, failed or skipped) and a `detail`.

    Examples
    --------
    >>> {outcome.status for outcome in check_measure("c_n")}
    {'passed'}
    """
    path = Path(measure)
    if path.suffix == ".py" and not path.is_file():
        raise InputError(f"{path} does not exist.")
    folders = [str(path.parent)] if path.suffix == ".py" else []
    ((compute, call),) = load_measures([path.stem], folders, {path.stem: dict(parameters or {})})
    declared = describe_measure(Path(call.file))
    x = _simulate_epoch()
    segment = Segment(x=x, sfreq=SFREQ, dependence=ChannelRank(len(CHANNELS)))
    if declared.takes_average:
        segment = replace(segment, timing=Timing(-8, baseline=(-8, -6), response=(0, 2)))
        x[-2 * SFREQ :] *= 3  # a response that stands out from the baseline

    def value_of(samples: Floats, channels: list[str] = CHANNELS) -> Value:
        return evaluate(compute, replace(segment, x=samples, channels=channels), call)

    original = value_of(x)
    if math.isnan(original.value):
        return [Outcome("a value", "failed", original.notes[0].note)]

    def invariance(change: str, samples: Floats, channels: list[str] = CHANNELS) -> Outcome:
        if change in declared.depends_on:
            return Outcome(change, "skipped", "the measure declares that it depends on this")
        fault = _describe_change(original, value_of(samples, channels), TOLERANCE)
        return _outcome(change, fault, f"If it should, declare DEPENDS_ON_{change.upper()} = True.")

    one_flat = np.column_stack([np.full(SAMPLES, 3.0), x[:, 1:]])
    is_mistaken = bool(original.by_channel) != declared.per_channel
    return [
        Outcome("a value", "passed"),
        _outcome("declaration", "PER_CHANNEL does not say what it returns." if is_mistaken else ""),
        _outcome(
            "repeatability", _describe_change(original, value_of(x), 0), "Seed what is random."
        ),
        invariance("units", x * 1e-6),
        invariance("offset", x + 100 * np.arange(1, len(CHANNELS) + 1)),
        invariance("order", x[:, PERMUTATION], [CHANNELS[index] for index in PERMUTATION]),
        _outcome("a flat channel", _describe_crash(value_of(one_flat))),
        _outcome("only flat channels", _describe_crash(value_of(np.zeros_like(x)))),
        _outcome("short input", _describe_crash(value_of(x[:TOO_FEW_SAMPLES]))),
    ]


def _simulate_epoch() -> Floats:
    """Return correlated 1/f noise with an alpha rhythm, as samples x channels in microvolts."""
    rng = np.random.default_rng(0)
    frequencies = np.fft.rfftfreq(SAMPLES, 1 / SFREQ)[:, None]
    gain = 1 / np.sqrt(1 + frequencies) + np.exp(-((frequencies - 10) ** 2))
    noise = rng.normal(size=(SAMPLES, len(CHANNELS))) @ (np.eye(len(CHANNELS)) + 0.3)
    return 30 * np.fft.irfft(gain * np.fft.rfft(noise, axis=0), axis=0)


def _outcome(check: str, fault: str, fix: str = "") -> Outcome:
    if fault:
        return Outcome(check, "failed", f"{fault} {fix}".strip())
    return Outcome(check, "passed")


def _describe_change(before: Value, after: Value, tolerance: float) -> str:
    """Describe the first value that differs, overall or at a channel. Empty if none does."""
    pairs = [(before.value, after.value)]
    for channel, value in before.by_channel.items():
        pairs.append((value, after.by_channel.get(channel, math.nan)))
    for old, new in pairs:
        if not np.isclose(old, new, rtol=tolerance, atol=tolerance**2, equal_nan=True):
            return f"A value changes from {old:.8g} to {new:.8g}."
    return ""


def _describe_crash(value: Value) -> str:
    """Describe an unexpected exception, if there was one. NA with a reason is a valid answer."""
    if math.isnan(value.value) and (reason := value.notes[0]).kind == CRASHED:
        return f"It gives no reason of its own ({reason.note}). Raise NotComputable with one."
    return ""
