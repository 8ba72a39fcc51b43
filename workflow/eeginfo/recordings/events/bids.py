"""What BIDS sidecars say about a recording's time."""

from pathlib import Path

from eeginfo.recordings.io.marks import joins_of
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.io.sidecars import description_of


def describe_joins(recording: Recording, path: Path) -> None:
    """Split a recording that BIDS calls epoched into trials, if no boundary is marked.

    If it is discontinuous, or `EpochLength` does not divide it, note that the joins are unknown.
    """
    fields = description_of(path)
    layout = str(fields.get("RecordingType")).lower()
    seconds = fields.get("EpochLength")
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
