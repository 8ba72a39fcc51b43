"""The codes on trigger channels."""

import numpy as np

from eeginfo.recordings.events.spans import marks_named
from eeginfo.recordings.io.marks import Event, marks_of, run_marks
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.source import Source

# Each of these holds the sum of the other trigger lines.
SUMMED_LINES = ("STI101", "STI 014", "STI014")
BLOCK = 1_000_000


def add_triggers(recording: Recording, source: Source) -> None:
    """Trigger channels are read whole, so only for names that no annotation has."""
    wanted = [source.annotation, *source.other_annotations] if source.annotation else []
    if lacking := [name for name in wanted if not marks_named(recording.marks, [name])]:
        triggers = marks_of(trigger_events(recording), recording)
        if marks_named(recording.marks + triggers, wanted[:1]):
            triggers = marks_named(triggers, lacking)  # otherwise the error lists them all
        recording.marks += triggers


def trigger_events(recording: Recording) -> list[Event]:
    """The codes on the trigger channels; as label/code where there are several channels."""
    lines = [index for index, kind in enumerate(recording.kinds) if kind == "stim"]
    lines = [index for index in lines if recording.labels[index] in SUMMED_LINES][:1] or lines
    events = []
    for index in lines:
        own = recording.at_rate_of([index])
        prefix = f"{recording.labels[index]}/" if len(lines) > 1 else ""
        blocks = [(first, min(first + BLOCK, own.length)) for first in range(0, own.length, BLOCK)]
        codes = np.concatenate([own.read([index], *block)[:, 0] for block in blocks])
        events += [
            Event(own.time_of(m.first), (m.stop - m.first) / own.sfreq, prefix + m.description)
            for m in run_marks(codes.round(3) + 0.0, own.sfreq)  # adding 0 turns -0 into 0
            if m.description != "0"
        ]
    return events
