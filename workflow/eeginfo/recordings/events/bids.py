"""What BIDS sidecars say about a recording's time."""

from pathlib import Path

from eeginfo.recordings.events.tables import read_events_table
from eeginfo.recordings.reading.marks import joins_of, marks_of
from eeginfo.recordings.reading.recording import Recording
from eeginfo.recordings.reading.sidecars import description_of, nearest_sidecar


def describe_time(recording: Recording, path: Path) -> None:
    """Annotations from events.tsv, and the joins of epochs that the file does not mark."""
    if table := nearest_sidecar(path, "events.tsv"):
        recording.marks += marks_of(read_events_table(table), recording)
    fields = description_of(path)
    layout, seconds = str(fields.get("RecordingType")).lower(), fields.get("EpochLength")
    if layout not in ("epoched", "discontinuous") or joins_of(recording):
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
