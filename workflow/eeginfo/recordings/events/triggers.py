"""Read events from trigger (stim) channels."""

from dataclasses import replace

import numpy as np

from eeginfo.recordings.events.matching import annotations_named
from eeginfo.recordings.io.annotations import Event, annotations_from_runs, events_to_annotations
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.source import Source

# Composite trigger channels, as in Neuromag files, which combine all the single trigger lines.
COMPOSITE_CHANNELS = ("STI101", "STI 014", "STI014")
BLOCK_SAMPLES = 1_000_000


def add_triggers(recording: Recording, source: Source) -> None:
    """Add the trigger events that the sheet names and that no annotation provides.

    Trigger channels must be read whole, so they are read only if a name is still missing.
    """
    wanted = [source.annotation, *source.other_annotations] if source.annotation else []
    present = {annotation.description for annotation in recording.annotations}
    if not (lacking := [name for name in wanted if name not in present]):
        return
    triggers = events_to_annotations(trigger_events(recording), recording)
    triggers = [trigger for trigger in triggers if trigger.description not in present]
    both = replace(recording, annotations=recording.annotations + triggers)
    if annotations_named(both, wanted[:1], wanted):  # otherwise the error lists them all
        named = set(annotations_named(both, lacking, wanted))
        triggers = [trigger for trigger in triggers if trigger in named]
    recording.annotations += triggers


def trigger_events(recording: Recording) -> list[Event]:
    """Return the nonzero trigger codes as events, named "label/code" if channels are several."""
    lines = [index for index, kind in enumerate(recording.channel_types) if kind == "stim"]
    lines = [index for index in lines if recording.labels[index] in COMPOSITE_CHANNELS][:1] or lines
    events = []
    for index in lines:
        native = recording.at_rate_of([index])
        prefix = f"{recording.labels[index]}/" if len(lines) > 1 else ""
        blocks = [
            (first, min(first + BLOCK_SAMPLES, native.length))
            for first in range(0, native.length, BLOCK_SAMPLES)
        ]
        codes = np.concatenate([native.read([index], *block)[:, 0] for block in blocks])
        codes = codes.round(3) + 0.0  # adding 0 turns -0 into 0
        events += [
            Event(
                native.time_of(annotation.first),
                (annotation.stop - annotation.first) / native.sfreq,
                prefix + annotation.description,
            )
            for annotation in annotations_from_runs(codes, native.sfreq)
            if annotation.description != "0"
        ]
    return events
