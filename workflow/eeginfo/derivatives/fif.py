"""Build MNE's Epochs from the segments that a run measured.

The Info is made anew from a few fields, so that no name, date or serial number of a header can
reach it.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import mne
import numpy as np
import pandas as pd
from mne.io.constants import FIFF

from eeginfo.api.prepared import Prepared, Run, number_channels
from eeginfo.derivatives.naming import Name
from eeginfo.recordings.decisions import DROP
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.epoching.trial_placement import trial_offset
from eeginfo.recordings.io.channel_types import INTRACRANIAL, MEG
from eeginfo.recordings.io.coordinate_frames import HEAD
from eeginfo.recordings.io.formats.mne_objects import unit_scales
from eeginfo.recordings.montage.positions import has_position
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.report import MANUAL_REJECTION, Report
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import Preparation

# FIF keeps `event_id` as Latin-1 text, with these two characters as separators.
UNSAFE_IN_EVENT = re.compile("[:;]|[^ -\xff]")


@dataclass(frozen=True)
class Origin:
    """The row of the sheet that a file of epochs comes from. `code` is its condition's event id."""

    name: Name
    report: Report
    selection: Selection
    preparation: Preparation
    code: int
    arguments: dict[str, Any]

    def channel_type(self, label: str) -> str:
        """Return the type of one of the file's channels, as it is after the reference."""
        selection = self.selection
        index = selection.names.index(label)
        if selection.laplacian is not None and index in selection.chosen:
            return "csd"
        kind = selection.recording.channel_types[index]
        # Most formats call any voltage EEG, whereas the study knows that its grid is intracranial.
        is_placed = has_position(selection.positions.metres).any()
        if kind == "eeg" and not (self.preparation.quality_checks.on_scalp or is_placed):
            return "ecog"
        return kind

    @property
    def datatype(self) -> str:
        """The BIDS folder of its files."""
        kind = self.channel_type(self.report.channels[0])
        if kind in MEG:
            return "meg"
        return "ieeg" if kind in INTRACRANIAL else "eeg"


def as_epochs(segments: Iterable[Segment], origin: Origin) -> tuple[mne.BaseEpochs, Prepared]:
    """Return one variant's kept epochs in SI units, with the rejected ones in the drop log."""
    report = origin.report
    data = np.empty(0)
    described = []
    for index, segment in enumerate(segments):
        if not index:
            data = np.empty((len(report.kept_starts), *segment.x.T.shape))
        data[index] = segment.x.T
        described.append(replace(segment, x=data[index].T))  # so that the samples are held once
    if [segment.start for segment in described] != report.kept_starts:
        raise RuntimeError(f"the stored epochs of {report.path} are not those of its report")
    first = described[0]
    types = list(map(origin.channel_type, first.channels))
    prepared = Prepared.from_segments(described, Run(first.sfreq, types, origin.arguments))
    info = _info(first, types, origin, prepared)
    data /= unit_scales(info)[:, None]
    epochs = mne.EpochsArray(
        data,
        info,
        _events(described, origin),
        tmin=first.timing.first if first.timing else 0,
        event_id={_event_name(origin.name): origin.code},
        metadata=_metadata(described, origin),
        drop_log=_drop_log(report),
        selection=[index for index, reason in enumerate(report.reasons) if not reason],
        raw_sfreq=report.recorded_sfreq,
        verbose="error",
    )
    # MNE's `anonymize` and `set_meas_date` fail on epochs whose annotations are None.
    return epochs.set_annotations(mne.Annotations([], [], [])), prepared


def fif_names(labels: Sequence[str]) -> dict[str, str]:
    """Return each channel's name in the FIF file, which can hold only ASCII."""
    names = {label: label for label in labels if label.isascii()}
    for number, label in enumerate(labels, start=1):
        if label not in names:
            name = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().strip()
            while not name or name in names.values():
                name += f"ch{number}"
            names[label] = name
    return names


def _info(first: Segment, types: list[str], origin: Origin, prepared: Prepared) -> mne.Info:
    names = list(map(fif_names(origin.selection.names).get, first.channels))
    info = mne.create_info(names, first.sfreq, types)
    _add_positions(info, first.channels, origin.selection)
    number_channels(info)
    low, high = first.passband
    fields = {
        "highpass": low or 0.0,
        "lowpass": min(high or np.inf, first.sfreq / 2),
        "custom_ref_applied": _reference_flag(types, origin),
        "description": prepared.description,
    }
    return mne.Info({**info, **fields})


def _reference_flag(types: Sequence[str], origin: Origin) -> int:
    if "csd" in types:
        return int(FIFF.FIFFV_MNE_CUSTOM_REF_CSD)
    is_referenced = origin.report.reference or origin.report.stated_reference in (
        "custom",
        "average",
    )
    if is_referenced and origin.datatype != "meg":
        return int(FIFF.FIFFV_MNE_CUSTOM_REF_ON)
    return int(FIFF.FIFFV_MNE_CUSTOM_REF_OFF)


def _add_positions(info: mne.Info, labels: Sequence[str], selection: Selection) -> None:
    """Add the scalp positions that the run used, or else those that the file states."""
    recording = selection.recording
    on_head = {}
    for channel, kind, label in zip(info["chs"], info.get_channel_types(), labels, strict=True):
        index = selection.names.index(label)
        stated = recording.positions.get(recording.labels[index])
        if has_position(selection.positions.metres)[index]:
            on_head[channel["ch_name"]] = selection.positions.metres[index]
        elif stated and kind in MEG:
            channel["loc"][:3] = stated
        elif stated and kind in INTRACRANIAL and recording.frame == HEAD:
            on_head[channel["ch_name"]] = np.array(stated)
    if on_head:
        montage = mne.channels.make_dig_montage(on_head, coord_frame="head")
        info.set_montage(montage, on_missing="ignore", verbose="error")


def _events(segments: Sequence[Segment], origin: Origin) -> Any:
    """Return each epoch's time zero as a sample of the source, counted as MNE counts them."""
    recording, timing = origin.selection.recording, segments[0].timing
    offset = round(recording.first_time * recording.sfreq)
    if timing and recording.trial_times:
        offset -= round(timing.first * recording.sfreq)
    elif timing:
        offset -= trial_offset(FilterChain(origin.preparation, recording.sfreq))
    samples = [recording.sample_at(segment.start) + offset for segment in segments]
    return np.array([[sample, 0, origin.code] for sample in samples])


def _drop_log(report: Report) -> tuple[tuple[str, ...], ...]:
    """Return why each epoch was left out. After a manual rejection come the researcher's words."""
    words = {epoch.start: epoch.reason for epoch in report.decided_epochs if epoch.action == DROP}
    log = [(reason,) if reason else () for reason in report.reasons]
    return tuple(
        (MANUAL_REJECTION, words[start]) if start in words else entry
        for start, entry in zip(report.starts, log, strict=True)
    )


def _event_name(name: Name) -> str:
    return UNSAFE_IN_EVENT.sub("_", name.condition or name.entities["task"])


def _metadata(segments: Sequence[Segment], origin: Origin) -> pd.DataFrame:
    metadata = pd.DataFrame(
        {
            "start": [segment.start for segment in segments],
            "condition": origin.name.condition,
            "source": origin.name.source,
        }
    )
    if origin.preparation.quality_checks.rank:
        metadata["rank"] = [segment.dependence.rank for segment in segments]
    counts = [segment.timing.averaged if segment.timing else None for segment in segments]
    return metadata if None in counts else metadata.assign(nave=counts)
