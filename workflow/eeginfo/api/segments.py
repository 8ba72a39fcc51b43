"""Convert arrays, DataFrames and MNE objects to the segments that measures run on."""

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
from eeginfo.api.prepared import RECORD_LOST, Prepared, Run, was_prepared
from eeginfo.api.settings import checked_settings
from eeginfo.arrays import Floats, is_flat, refuse_masked
from eeginfo.core.notices import Notice
from eeginfo.core.plain import as_plain
from eeginfo.core.records import from_mapping
from eeginfo.errors import NotComputable
from eeginfo.recordings.quality.rank import estimate_rank
from eeginfo.recordings.segment import DEFICIENT, ChannelRank, Segment
from eeginfo.recordings.trials import Trials, first_sample_from

# A first time within this fraction of a sample of the grid is on it. FIF stores 32-bit times.
GRID_TOLERANCE = 1e-2
# Rates that differ by no more than the rounding to 32 bits are equal.
SFREQ_TOLERANCE = 1e-6
RANK_LOST = Notice(DEFICIENT, "the run found the channels rank-deficient")


def as_parts(data: Any) -> list[Any]:
    """Return the members of a list of MNE's Epochs, or any other data as the only item."""
    is_list = isinstance(data, list | tuple) and len(data) > 0
    if not (is_list and all(is_instance(part, "mne.epochs", "BaseEpochs") for part in data)):
        return [data]
    first = data[0]
    for part in data[1:]:
        has_rate = math.isclose(part.info["sfreq"], first.info["sfreq"], rel_tol=SFREQ_TOLERANCE)
        if not has_rate or has_trial_timing(part) != has_trial_timing(first):
            raise NotComputable("the Epochs differ in their rate, or only some are trials")
        # A run has checked that its files can be pooled, and may have dropped a channel of one.
        is_checked = run_of(part) and run_of(first)
        if not is_checked and part.ch_names != first.ch_names:
            raise NotComputable("the Epochs differ in their channels")
        if (
            len(part.times) != len(first.times)
            or abs(part.tmin - first.tmin) > 1 / part.info["sfreq"]
        ):
            raise NotComputable("the Epochs differ in their times")
    return list(data)


def run_of(data: Any) -> Run | None:
    """Return the record of the run whose derivative the data were read from, if any."""
    prepared = Prepared.from_info(data.info) if is_mne(data) else None
    return prepared.run if prepared else None


def as_segments(data: Any, sfreq: float | None, channels_first: bool = False) -> list[Segment]:
    """Return one segment for each epoch. They claim full rank until `with_rank` has checked it.

    With `channels_first`, an array is epochs x channels x samples.
    """
    sfreq = as_plain(sfreq)
    if sfreq is not None and type(sfreq) not in (int, float):
        raise ValueError(f"sfreq is {sfreq!r}. Give the sampling rate in Hz, as in sfreq=250.")
    if is_mne(data):
        stated = data.info["sfreq"]
        if sfreq is not None and not math.isclose(sfreq, stated, rel_tol=SFREQ_TOLERANCE):
            raise ValueError(f"sfreq is {sfreq:g}, but the data have {stated:g} Hz. Leave it out.")
        return _from_mne(data)
    refuse_masked(data)
    epochs = as_epoch_array(data, channels_first) if np.ndim(data) == 3 else as_samples(data)[None]
    if sfreq is None or not 0 < sfreq < math.inf:
        raise ValueError(f"sfreq is {sfreq}. Give the sampling rate in Hz, as in sfreq=250.")
    if not epochs.size:
        raise NotComputable("there are no samples")
    if epochs.dtype.kind == "c":
        raise NotComputable("the data are complex numbers")
    names = list(map(str, getattr(data, "columns", []))) or _numbered_channels(epochs.shape[2])
    if len(set(names)) < len(names):
        raise NotComputable("two channels have one name")
    full_rank = ChannelRank(len(names))
    return [Segment(x=x, sfreq=float(sfreq), dependence=full_rank, channels=names) for x in epochs]


@lru_cache
def _numbered_channels(count: int) -> list[str]:
    return [str(number + 1) for number in range(count)]


def _from_mne(data: Any) -> list[Segment]:
    info = data.info
    prepared = Prepared.from_info(info)
    run = prepared.run if prepared else None
    sfreq = _unrounded(info["sfreq"], run.sfreq if run else None)
    if is_instance(data, "mne.io", "BaseRaw"):
        x, names = read_brain_channels(data)
        epochs = x[None]
    else:
        if is_instance(data, "mne.evoked", "Evoked"):
            stored = data.data[None]
        else:
            stored = data.get_data(copy=False, verbose="error")
        if not len(stored):
            raise NotComputable("every epoch was dropped")
        if np.iscomplexobj(stored):
            raise NotComputable("the data are complex numbers")
        picks, scale = _analysed_channels(info, run)
        if len(picks) < stored.shape[1]:  # indexing copies the data
            stored = stored[:, picks]
        epochs = (scale * stored).swapaxes(1, 2)
        names = [info.ch_names[index] for index in picks]
    low = info["highpass"] or None
    high = info["lowpass"] if info["lowpass"] < info["sfreq"] / 2 else None
    fields: dict[str, Any] = {"passband": [low, high], "dependence": ChannelRank(len(names))}
    if prepared:
        fields |= {"stopbands": prepared.stopbands, "filter_order": prepared.filter_order}
        exact_low, exact_high = prepared.passband
        fields["passband"] = [
            low and _unrounded(low, exact_low),
            _unrounded(high, exact_high) if high else exact_high,
        ]
        fields |= prepared.channel_fields(info, names)
    segments = [Segment(x=x, sfreq=sfreq, channels=names, **fields) for x in epochs]
    ranks = _metadata_column(data, "rank")
    if prepared and ranks and prepared.has_core(info, names):
        return list(map(_with_stated_rank, segments, ranks))
    return segments


def _unrounded(stated: float, exact: float | None) -> float:
    """Return the exact number if the Info states it, rounded to 32 bits or not."""
    return exact if exact and np.float32(stated) == np.float32(exact) else float(stated)


def _analysed_channels(info: Any, run: Run | None) -> tuple[list[int], float | Floats]:
    """Return the channels to measure, and their factors from MNE's units.

    They are the good brain channels, unless a run analysed others, such as an EOG channel.
    """
    if not run or info["bads"] or info["projs"] or info.get_channel_types() != run.channel_types:
        return good_sensors(info)
    from eeginfo.recordings.io.formats.mne_objects import unit_scales  # SciPy is slow to import

    return list(range(info["nchan"])), unit_scales(info)[:, None]


def _metadata_column(data: Any, name: str) -> list[int]:
    """Return a column of a derivative's metadata. It is empty unless every epoch has a value."""
    metadata = getattr(data, "metadata", None)
    if name not in getattr(metadata, "columns", []) or not run_of(data):
        return []
    return [] if data.metadata[name].isna().any() else data.metadata[name].astype(int).tolist()


def _with_stated_rank(segment: Segment, rank: int) -> Segment:
    """Give an epoch the rank that the run found in the file's own, unfiltered samples."""
    if rank == segment.dependence.rank:
        return segment
    is_full = rank >= len(segment.core or segment.channels)
    return replace(segment, dependence=ChannelRank(rank, () if is_full else (RANK_LOST,)))


def losses_since_prepare(
    data: Any, segment: Segment, uses_core: bool, uses_timing: bool
) -> list[str]:
    """Return a warning for each thing from `prepare` that the measures use, and an edit undid."""
    if not is_mne(data):
        return []
    if not (prepared := Prepared.from_info(data.info)):
        return [RECORD_LOST] if was_prepared(data.info) else []
    losses = prepared.lost_core(data.info, segment.channels) if uses_core else []
    if uses_timing:
        first = _first_time(data)
        stop = first + len(segment.x) / segment.sfreq
        losses += prepared.changed_times(first, stop, segment.sfreq)
    return losses


def _first_time(data: Any) -> float:
    """Return the first sample's time. Resampling or shifting can leave it between grid points."""
    prepared = Prepared.from_info(data.info)
    run = prepared.run if prepared else None
    sfreq = _unrounded(data.info["sfreq"], run.sfreq if run else None)
    samples = float(data.times[0]) * data.info["sfreq"]
    if abs(samples - round(samples)) >= GRID_TOLERANCE:
        return float(samples / sfreq)
    if prepared and prepared.timing and run and sfreq == run.sfreq:
        # MNE moves a time axis onto the grid, whereas stored trials may lie between its points.
        first = prepared.timing.first
        return first + (round(samples) - round(first * sfreq)) / sfreq
    return float(round(samples) / sfreq)


def with_rank(segment: Segment) -> Segment:
    """Return the segment with the rank of its core channels.

    Data that are too short, flat or not finite are left for each measure to refuse with a reason.
    """
    core = segment.for_measure(uses_core_channels=True)
    x = np.ascontiguousarray(core.x)
    has_rank = len(x) > x.shape[1] and np.isfinite(x).all() and not is_flat(x).any()
    if segment.dependence.deficient or not has_rank:
        return segment
    return replace(segment, dependence=estimate_rank(x, x, core.channels))


def as_trials(
    segments: list[Segment], data: Any, settings: Mapping[str, object] | None
) -> list[Segment]:
    """Crop the segments to the trial's span, attach its timing and subtract the baseline.

    Epochs from `prepare` carry their own timing, and their baseline is not subtracted again.
    """
    if not is_mne(data) or is_instance(data, "mne.io", "BaseRaw"):
        raise ValueError("trials need their times: pass MNE's Epochs or Evoked, or use `prepare`.")
    prepared = Prepared.from_info(data.info)
    sfreq = segments[0].sfreq
    if settings is None and prepared and prepared.timing:
        trials = Trials(None, prepared.timing.baseline, prepared.timing.response, False)
    else:
        trials = _parse_trials({} if settings is None else settings)
    first = _first_time(data)
    rows = slice(None)
    if trials.span:
        rows = slice(*(max(0, first_sample_from(time - first, sfreq)) for time in trials.span))
        first += rows.start / sfreq
    stop = first + len(segments[0].x[rows]) / sfreq
    timing = trials.timing(first, stop, 1 / sfreq, getattr(data, "nave", None))
    timed = [replace(trial, x=trial.x[rows], timing=timing) for trial in segments]
    if counts := _metadata_column(data, "nave"):
        timed = [
            replace(trial, timing=replace(timing, averaged=count))
            for trial, count in zip(timed, counts, strict=True)
        ]
    if not trials.subtract_baseline:
        return timed
    return [replace(trial, x=trial.x - trial.baseline.mean(axis=0)) for trial in timed]


def has_trial_timing(data: Any) -> bool:
    """Return whether the data are trials from `prepare`."""
    prepared = Prepared.from_info(data.info) if is_mne(data) else None
    return bool(prepared and prepared.timing)


def _parse_trials(settings: Mapping[str, object]) -> Trials:
    choices = ["span", "baseline", "response", "subtract_baseline"]
    if not isinstance(settings, Mapping):
        raise ValueError(f"trials is {settings!r}. It must be a dict of: {', '.join(choices)}.")
    if unknown := [key for key in settings if key not in choices]:
        raise ValueError(f"trials has {unknown[0]!r}. The choices are: {', '.join(choices)}.")
    return _checked_trials(json.dumps(as_plain(dict(settings)), default=str))


@lru_cache
def _checked_trials(text: str) -> Trials:
    """Validate the settings against the schema. They come as JSON, so that they can be cached."""
    return from_mapping(
        Trials, checked_settings({"trials": json.loads(text)})["contrast"]["trials"]
    )
