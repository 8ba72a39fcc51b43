"""From what a notebook holds to the segments that measures run on."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from eeginfo.api.inputs import (
    as_epoch_array,
    as_samples,
    good_sensors,
    is_instance,
    is_mne,
    read_brain_channels,
)
from eeginfo.api.provenance import Prepared
from eeginfo.api.settings import checked_settings
from eeginfo.arrays import is_flat, refuse_masked
from eeginfo.core.records import from_mapping
from eeginfo.errors import NotComputable
from eeginfo.recordings.quality.rank import dependence
from eeginfo.recordings.segment import Dependence, Segment
from eeginfo.recordings.trials import Trials, samples_before


def as_segments(data: Any, sfreq: float | None) -> list[Segment]:
    """Their channels count as independent until `with_rank` has looked."""
    if is_mne(data):
        if sfreq is not None and not math.isclose(sfreq, own := data.info["sfreq"]):
            raise ValueError(f"sfreq is {sfreq:g}, but the data have {own:g} Hz. Leave it out.")
        return _from_mne(data)
    refuse_masked(data)
    epochs = as_epoch_array(data) if np.ndim(data) == 3 else as_samples(data)[None]
    if sfreq is None or not 0 < sfreq < math.inf:
        raise ValueError(f"sfreq is {sfreq}. Give the sampling rate in Hz, as in sfreq=250.")
    if not epochs.size:
        raise NotComputable("there are no samples")
    if epochs.dtype.kind == "c":
        raise NotComputable("the data are complex numbers")
    names = list(map(str, getattr(data, "columns", []))) or _numbers(epochs.shape[2])
    if len(set(names)) < len(names):
        raise NotComputable("two channels have one name")
    found = Dependence(len(names))
    return [Segment(x=x, sfreq=float(sfreq), dependence=found, channels=names) for x in epochs]


@lru_cache
def _numbers(count: int) -> list[str]:
    return [str(number + 1) for number in range(count)]


def _from_mne(data: Any) -> list[Segment]:
    info, sfreq = data.info, float(data.info["sfreq"])
    if is_instance(data, "mne.io", "BaseRaw"):
        x, names = read_brain_channels(data)
        epochs = x[None]
    else:
        stored = (
            data.data[None]
            if is_instance(data, "mne.evoked", "Evoked")
            else data.get_data(copy=False, verbose="error")
        )
        if not len(stored):
            raise NotComputable("every epoch was dropped")
        if np.iscomplexobj(stored):
            raise NotComputable("the data are complex numbers")
        chosen, scale = good_sensors(info)
        whole = stored if len(chosen) == stored.shape[1] else stored[:, chosen]
        epochs, names = (scale * whole).swapaxes(1, 2), [info.ch_names[index] for index in chosen]
    passband = [info["highpass"] or None, info["lowpass"] if info["lowpass"] < sfreq / 2 else None]
    fields: dict[str, Any] = {"passband": passband, "dependence": Dependence(len(names))}
    if prepared := Prepared.from_info(info):
        fields |= {"stopbands": prepared.stopbands, "filter_order": prepared.filter_order}
        fields["passband"] = [passband[0], passband[1] or prepared.passband[1]]
        if set(prepared.core) <= set(names):
            fields["core"] = list(map(names.index, prepared.core))
        if names == prepared.channels:
            fields["dependence"] = prepared.dependence
    return [Segment(x=x, sfreq=sfreq, channels=names, **fields) for x in epochs]


def with_rank(segment: Segment) -> Segment:
    """Where the rank cannot be judged, each measure names the fault itself."""
    core = segment.seen_by(takes_core=True)
    x = np.ascontiguousarray(core.x)
    is_sound = len(x) > x.shape[1] and np.isfinite(x).all() and not is_flat(x).any()
    if segment.dependence.deficient or not is_sound:
        return segment
    return replace(segment, dependence=dependence(x, x, core.channels))


def as_trials(
    segments: list[Segment], data: Any, settings: Mapping[str, object] | None
) -> list[Segment]:
    """Epochs from `prepare` bring their spans, and have had their baseline subtracted."""
    if not is_mne(data) or is_instance(data, "mne.io", "BaseRaw"):
        raise ValueError("trials need their times: pass MNE's Epochs or Evoked, or use `prepare`.")
    prepared, sfreq = Prepared.from_info(data.info), segments[0].sfreq
    if settings is None and prepared and prepared.timing:
        trials = Trials(None, prepared.timing.baseline, prepared.timing.response, False)
    else:
        trials = _trials(dict(settings or {}))
    first, rows = round(data.times[0] * sfreq) / sfreq, slice(None)
    if trials.span:
        rows = slice(*(max(0, samples_before(time - first, sfreq)) for time in trials.span))
        first += rows.start / sfreq
    stop = first + len(segments[0].x[rows]) / sfreq
    timing = trials.timing(first, stop, 1 / sfreq, getattr(data, "nave", None))
    timed = [replace(own, x=own.x[rows], timing=timing) for own in segments]
    if not trials.subtract_baseline:
        return timed
    return [replace(own, x=own.x - own.baseline.mean(axis=0)) for own in timed]


def has_trial_timing(data: Any) -> bool:
    return bool(is_mne(data) and (prepared := Prepared.from_info(data.info)) and prepared.timing)


def _trials(settings: dict[str, object]) -> Trials:
    if unknown := settings.keys() - {"span", "baseline", "response", "subtract_baseline"}:
        raise ValueError(
            f"trials has {min(unknown)!r}. The choices are: span, baseline, response, "
            "subtract_baseline."
        )
    return _checked_trials(json.dumps(settings, default=list))


@lru_cache
def _checked_trials(text: str) -> Trials:
    return from_mapping(
        Trials, checked_settings({"trials": json.loads(text)})["contrast"]["trials"]
    )
