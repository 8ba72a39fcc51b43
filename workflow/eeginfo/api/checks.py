"""The checks that every measure passes. Users can run them on their own."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from eeginfo.api.calls import loaded_measures
from eeginfo.arrays import Floats
from eeginfo.errors import InputError
from eeginfo.measuring.call import Value
from eeginfo.measuring.catalogue import describe_measure
from eeginfo.measuring.runner import CRASHED, evaluate
from eeginfo.recordings.segment import Dependence, Segment
from eeginfo.recordings.trials import Timing

SFREQ, SAMPLES, SHORT = 128, 1280, 3
CHANNELS = ["Fz", "Cz", "Pz", "Oz", "C3", "C4"]
ORDER = [3, 0, 5, 1, 4, 2]
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Outcome:
    """`status` is passed, failed or skipped."""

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
    ((compute, call),) = loaded_measures([path.stem], folders, {path.stem: dict(parameters or {})})
    declared = describe_measure(Path(call.file))
    x = _epoch()
    plain = Segment(x=x, sfreq=SFREQ, dependence=Dependence(len(CHANNELS)))
    if declared.takes_average:
        plain = replace(plain, timing=Timing(-8, baseline=(-8, -6), response=(0, 2)))
        x[-2 * SFREQ :] *= 3

    def value_of(altered: Floats, channels: list[str] = CHANNELS) -> Value:
        return evaluate(compute, replace(plain, x=altered, channels=channels), call)

    if math.isnan((original := value_of(x)).value):
        return [Outcome("a value", "failed", original.notes[0].note)]

    def unchanged(change: str, altered: Callable[[], Value]) -> Outcome:
        if change in declared.depends_on:
            return Outcome(change, "skipped", "the measure declares that it depends on this")
        cure = f"If it should, declare DEPENDS_ON_{change.upper()} = True."
        return _outcome(change, _difference(original, altered(), TOLERANCE), cure)

    flat = np.column_stack([np.full(SAMPLES, 3.0), x[:, 1:]])
    undeclared = bool(original.by_channel) != declared.per_channel
    return [
        Outcome("a value", "passed"),
        _outcome("declaration", "PER_CHANNEL does not say what it returns." if undeclared else ""),
        _outcome("repeatability", _difference(original, value_of(x), 0), "Seed what is random."),
        unchanged("units", lambda: value_of(x * 1e-6)),
        unchanged("offset", lambda: value_of(x + 100 * np.arange(1, len(CHANNELS) + 1))),
        unchanged("order", lambda: value_of(x[:, ORDER], [CHANNELS[index] for index in ORDER])),
        _outcome("a flat channel", _crash(value_of(flat))),
        _outcome("only flat channels", _crash(value_of(np.zeros_like(x)))),
        _outcome("short input", _crash(value_of(x[:SHORT]))),
    ]


def _epoch() -> Floats:
    """Correlated 1/f noise with an alpha rhythm, in microvolts."""
    rng, frequencies = np.random.default_rng(0), np.fft.rfftfreq(SAMPLES, 1 / SFREQ)[:, None]
    gain = 1 / np.sqrt(1 + frequencies) + np.exp(-((frequencies - 10) ** 2))
    noise = rng.normal(size=(SAMPLES, len(CHANNELS))) @ (np.eye(len(CHANNELS)) + 0.3)
    return 30 * np.fft.irfft(gain * np.fft.rfft(noise, axis=0), axis=0)


def _outcome(check: str, fault: str, cure: str = "") -> Outcome:
    return (
        Outcome(check, "failed", f"{fault} {cure}".strip()) if fault else Outcome(check, "passed")
    )


def _difference(before: Value, after: Value, tolerance: float) -> str:
    pairs = [(before.value, after.value)]
    pairs += [
        (own, after.by_channel.get(name, math.nan)) for name, own in before.by_channel.items()
    ]
    for a, b in pairs:
        if not np.isclose(a, b, rtol=tolerance, atol=tolerance**2, equal_nan=True):
            return f"A value changes from {a:.8g} to {b:.8g}."
    return ""


def _crash(value: Value) -> str:
    """NA is a right answer to such input, if the measure gives the reason."""
    if math.isnan(value.value) and (reason := value.notes[0]).kind == CRASHED:
        return f"It gives no reason of its own ({reason.note}). Raise NotComputable with one."
    return ""
