"""Read events from trigger (stim) channels."""

from dataclasses import replace

import mne
import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.events.matching import annotations_named
from eeginfo.recordings.io.annotations import (
    Alias,
    Event,
    annotations_from_runs,
    as_kind,
    events_to_annotations,
)
from eeginfo.recordings.io.recording import Annotation, Recording
from eeginfo.recordings.source import Source

# Composite trigger channels, as in Neuromag files, which combine all the single trigger lines.
COMPOSITE_CHANNELS = ("STI101", "STI 014", "STI014")
BLOCK_SAMPLES = 1_000_000


def add_triggers(recording: Recording, source: Source, with_states: bool) -> None:
    """Add the trigger events that the sheet names and that no annotation provides.

    Trigger channels must be read whole, so they are read only if a name is still missing.
    """
    wanted = [source.annotation, *source.other_annotations] if source.annotation else []
    present = {annotation.description for annotation in recording.annotations}
    lacking = [name for name in wanted if name not in present]
    if not lacking:
        return
    triggers = trigger_events(recording, with_states)
    triggers = [trigger for trigger in triggers if trigger.description not in present]
    both = replace(recording, annotations=recording.annotations + triggers)
    if annotations_named(both, wanted[:1], wanted):  # otherwise the error lists them all
        named = set(annotations_named(both, lacking, wanted))
        triggers = [trigger for trigger in triggers if trigger in named]
    recording.annotations += triggers


def trigger_events(recording: Recording, with_states: bool) -> list[Annotation]:
    """Return the events of `mne.find_events`, named "label/code" if channels are several.

    `with_states` adds the stretches of a sustained code that begin without a step up. A code that
    only comes in pulses down from the resting level is an `Alias`, so it is taken only by name.
    """
    lines = [index for index, kind in enumerate(recording.channel_types) if kind == "stim"]
    lines = [index for index in lines if recording.labels[index] in COMPOSITE_CHANNELS][:1] or lines
    events: list[Annotation] = []
    for index in lines:
        native = recording.at_rate_of([index])
        prefix = f"{recording.labels[index]}/" if len(lines) > 1 else ""
        blocks = [
            (first, min(first + BLOCK_SAMPLES, native.length))
            for first in range(0, native.length, BLOCK_SAMPLES)
        ]
        codes = np.concatenate([native.read([index], *block)[:, 0] for block in blocks])
        codes = np.nan_to_num(codes).round(3) + 0.0  # adding 0 turns -0 into 0
        for trigger in _find_events(codes, native.sfreq, with_states):
            seconds = (trigger.stop - trigger.first) / native.sfreq
            event = Event(native.time_of(trigger.first), seconds, prefix + trigger.description)
            for annotation in events_to_annotations([event], recording):
                events.append(as_kind(type(trigger), annotation))
    return events


def _find_events(codes: Floats, sfreq: float, with_states: bool) -> list[Annotation]:
    """Return one channel's events. A sustained code lasts as long as it is held."""
    runs = annotations_from_runs(codes, sfreq)
    if not runs and (codes % 1).any():
        return []  # a voltage
    held = {run.first: run for run in runs if run.stop > run.first and run.description != "0"}
    if not with_states:  # a return to the resting level is a point in time
        held = {first: run for first, run in held.items() if not isinstance(run, Alias)}
    onsets = _steps_up(codes, sfreq)
    events = [held.get(first, Annotation(first, first, f"{codes[first]:.10g}")) for first in onsets]

    rising_codes = {event.description for event in events}
    for run in runs:
        is_pulse = 0 < run.first == run.stop and run.description != "0"
        if is_pulse and run.description not in rising_codes:
            events.append(as_kind(Alias, run))
    if with_states:
        events += [held[first] for first in sorted(held.keys() - set(onsets))]
    return events


def _steps_up(codes: Floats, sfreq: float) -> list[int]:
    """Return the samples at which `mne.find_events` finds an event."""
    # MNE would cut off the decimals of a code such as 0.5 V. Ranks have the same steps.
    sizes = np.abs(codes)
    ranks = np.searchsorted(np.unique(np.r_[0, sizes]), sizes)
    raw = mne.io.RawArray(ranks[None], mne.create_info(["STI"], sfreq, "stim"), verbose="error")
    events = mne.find_events(raw, "STI", shortest_event=1, verbose="error")
    return [int(sample) for sample in events[:, 0]]
