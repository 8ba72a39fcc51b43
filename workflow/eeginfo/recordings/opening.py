"""Run the stages that come before any signal processing: file, montage and events."""

import math
from dataclasses import replace
from pathlib import Path

from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.events.files import add_events, add_mne_events
from eeginfo.recordings.events.matching import row_annotations
from eeginfo.recordings.events.onsets import interpolate_around_events, note_what_matched
from eeginfo.recordings.events.triggers import add_triggers
from eeginfo.recordings.io.annotations import BAD, Alias, Requested, as_kind, find_boundaries
from eeginfo.recordings.io.companions import events_file_of
from eeginfo.recordings.io.files import open_recording
from eeginfo.recordings.io.reader_errors import translate_reader_errors
from eeginfo.recordings.io.recording import RATE_TOLERANCE, Recording
from eeginfo.recordings.io.sidecars import nearest_sidecar, read_json_sidecars
from eeginfo.recordings.io.units import apply_sheet_unit
from eeginfo.recordings.montage.selection import Selection, choose_channels, with_laplacian
from eeginfo.recordings.source import ONLY_CONDITION, Preparation, Source


def open_selection(source: Source, preparation: Preparation) -> Selection:
    """Open a recording, choose its channels and reference, and attach its events."""
    notes: list[Notice] = []
    with translate_reader_errors(notes):
        selection = choose_channels(open_recording(source), source, preparation)
        recording = selection.recording.at_rate_of(selection.needed)
        recording = apply_sheet_unit(recording, selection.chosen, source.unit)
        has_events = _add_events(recording, source)
        if source.tmin is not None:
            _set_tmin(recording, source.tmin)
        if not (source.events and has_events):
            name = source.annotation or (source.condition if preparation.trials else None)
            add_triggers(recording, replace(source, annotation=name), not preparation.trials)
        if not preparation.trials and (not has_events or source.condition == ONLY_CONDITION):
            _mark_whole_file(recording, source)
        _mark_requested(recording, source)
        note_what_matched(recording, source, has_trials=bool(preparation.trials))
        if preparation.trials and preparation.trials.bridge:
            recording = interpolate_around_events(recording, source, preparation.trials.bridge)
    recording.notes += notes

    if source.sfreq and not math.isclose(source.sfreq, recording.sfreq, rel_tol=RATE_TOLERANCE):
        raise InputError(
            Problem(
                "rate_disagrees",
                f"the sheet gives sfreq {source.sfreq:g} Hz, but the file says "
                f"{recording.sfreq:g} Hz.",
                "Correct or empty that cell; `resample` is the setting that changes a rate.",
            )
        )
    selection = replace(selection, recording=recording)
    return with_laplacian(selection) if preparation.reference == "csd" else selection


def _add_events(recording: Recording, source: Source) -> bool:
    """Add annotations from the sheet's events file or from BIDS, or else from MNE's beside it.

    Return whether one of the first two has more than BAD spans and boundaries.
    """
    has_events = False
    path = Path(source.path)
    table = nearest_sidecar(path, "events.tsv") if source.bids else None
    if file := source.events or table:
        has_events = add_events(recording, Path(file), source)
    elif not (recording.trials or source.opener) and (beside := events_file_of(path)):
        add_mne_events(recording, beside, source)
    if source.bids:
        _add_bids_epochs(recording, path)
    return has_events


def _mark_whole_file(recording: Recording, source: Source) -> None:
    """Let a condition that was only assumed to be marked, and is not, select the whole file."""
    if source.stop_if_unmarked is not None and not row_annotations(recording, source):
        stop = min(recording.sample_at(source.stop_if_unmarked), recording.length)
        recording.annotations.append(Alias(0, stop, source.annotation or source.condition))


def _set_tmin(recording: Recording, tmin: float) -> None:
    """Time the file's trials from `tmin`. A file that is not cut into trials is one average."""
    if any(abs(time - tmin) >= 1 / recording.sfreq for time in recording.trial_times):
        cause = f"the sheet gives tmin {tmin:g} s, but the file states other times."
        raise InputError(Problem("tmin_disagrees", cause, "Empty that cell."))
    if recording.trial_times:
        return
    if not recording.trials:
        recording.trials, recording.averaged = [range(recording.length)], [0]
    if tmin + min(map(len, recording.trials)) / recording.sfreq <= 0:
        cause = f"with tmin {tmin:g} s, it ends before the event."
        raise InputError(Problem("tmin_too_early", cause, "Give `tmin` in seconds."))
    recording.trial_times = [tmin] * len(recording.trials)


def _mark_requested(recording: Recording, source: Source) -> None:
    """Keep the events that the sheet names, such as "bad", from being taken for bad spans."""
    names = set(filter(BAD.match, [source.annotation or "", *source.other_annotations]))
    for index, each in enumerate(recording.annotations if names else []):
        if names & {each.description, each.description.partition("/")[0]}:
            recording.annotations[index] = as_kind(Requested, each)


def _add_bids_epochs(recording: Recording, path: Path) -> None:
    """Split a recording that BIDS calls epoched into trials, if no boundary is marked.

    If it is discontinuous, or `EpochLength` does not divide it, note that the joins are unknown.
    """
    fields = read_json_sidecars(path)
    layout = str(fields.get("RecordingType")).lower()
    seconds = fields.get("EpochLength")
    if layout not in ("epoched", "discontinuous") or find_boundaries(recording):
        return
    size = round(seconds * recording.sfreq) if isinstance(seconds, int | float) else 0
    if layout == "epoched" and size > 0 and recording.length % size == 0:
        recording.trials = [range(n, n + size) for n in range(0, recording.length, size)]
    else:
        recording.note(
            "unknown_joins",
            f"its JSON sidecar calls it {layout}, but nothing says where the joins are, so the "
            "segment may cross one",
            "mark them as 'boundary' in events.tsv",
        )
