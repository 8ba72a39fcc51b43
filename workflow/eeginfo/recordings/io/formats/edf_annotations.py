"""The annotations of EDF+ and BDF+, and the time at which each record starts."""

import re
from pathlib import Path

import numpy as np

from eeginfo.recordings.io.formats.edf_header import Header, read_header
from eeginfo.recordings.io.marks import Event

# Onset, duration and texts of one time-stamped annotation list.
ANNOTATION = re.compile(rb"([+-]\d+(?:\.\d*)?)(?:\x15(\d+\.?\d*)?)?\x14([^\x00]*)")
# Nihon Kohden leaves out the zero byte between a record's lists.
UNPARTED = re.compile(rb"\x14(?=[+-]\d+\.\d+(?:\x15[\d.]*)?\x14[^\x00])")


def read_edf_events(path: Path) -> list[Event]:
    """Read the annotations of an EDF+ file, which may have no signals, as in a hypnogram."""
    return events_and_starts(read_header(path))[0]


def events_and_starts(header: Header) -> tuple[list[Event], list[float | None]]:
    """Return the annotations and each data record's start, in seconds from the first record.

    The start is None for a record that states none.
    """
    records = header.records()
    parts = [records[:, signal.place] for signal in header.signals if signal.is_annotations]
    if not parts:
        return [], [None] * len(records)
    lists = [
        ANNOTATION.findall(UNPARTED.sub(b"\x14\0", record.tobytes())) for record in np.hstack(parts)
    ]
    # The list that gives a record's start has an empty first text.
    origin = float(lists[0][0][0]) if lists[0] and lists[0][0][2][:1] == b"\x14" else 0.0
    events = [
        Event(float(onset) - origin, float(duration or 0), _decoded(text))
        for record_lists in lists
        for onset, duration, texts in record_lists
        for text in filter(None, texts.split(b"\x14"))
    ]
    starts = [
        float(record_lists[0][0]) - origin if record_lists else None for record_lists in lists
    ]
    return list(dict.fromkeys(events)), starts


def _decoded(text: bytes) -> str:
    text = text.partition(b"@@")[0]  # MNE-Python adds the channel that is meant
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")
