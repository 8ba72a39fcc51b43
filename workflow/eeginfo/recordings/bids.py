"""Add what its BIDS sidecars say to a recording, which is opened like any other."""

from pathlib import Path

from eeginfo.errors import InputError, shorten
from eeginfo.recordings.channels import channel_key
from eeginfo.recordings.events import marks_of, read_events_table
from eeginfo.recordings.kinds import is_scalp_site
from eeginfo.recordings.recording import Recording
from eeginfo.recordings.sidecars import (
    ListedChannel,
    description_of,
    listed_channels,
    nearest_sidecar,
)
from eeginfo.recordings.spans import joins_of

KINDS = {name.upper(): name for name in ("eeg", "ecog", "seeg", "dbs", "eog", "ecg", "emg")}
KINDS |= {"HEOG": "eog", "VEOG": "eog", "TRIG": "stim"}


def describe_channels(recording: Recording, path: Path) -> None:
    """Names, kinds and bad channels from channels.tsv."""
    listed = listed_channels(path)
    typed = any(channel.type for channel in listed)
    for index, channel in _paired(recording, listed).items():
        # A MEG file knows its sensors better than the table's few types do.
        if typed and not channel.type.startswith("MEG"):
            recording.kinds[index] = KINDS.get(channel.type, "misc")
        if channel.bad:
            recording.bads.append(recording.labels[index])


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
        recording.joins += range(size, recording.length, size)
    else:
        recording.notes.append(
            f"its JSON sidecar calls it {layout}, but nothing says where the joins are, so the "
            "segment may cross one; mark them as 'boundary' in events.tsv"
        )


def _paired(recording: Recording, listed: list[ListedChannel]) -> dict[int, ListedChannel]:
    """The table's row for each channel: by name, or else by place and under the table's name."""
    labels = recording.labels
    exact = {channel.name: channel for channel in listed}
    loose = {channel_key(channel.name): channel for channel in listed}
    found = (exact.get(label) or loose.get(channel_key(label)) for label in labels)
    rows = {index: channel for index, channel in enumerate(found) if channel}
    unlisted = [label for index, label in enumerate(labels) if index not in rows]
    absent = [channel.name for channel in listed if channel not in rows.values()]
    if not absent or not unlisted:
        return rows

    if len(listed) != len(labels) and rows:
        recording.notes.append(
            f"channels.tsv lists {shorten(absent)}, which the file lacks, and not "
            f"{shorten(unlisted)}; correct the table"
        )
        return rows
    in_place = len(listed) == len(labels) and all(listed[i] == row for i, row in rows.items())
    # An amplifier's inputs may get the names of sites, but one site is not another.
    if not in_place or sum(map(is_scalp_site, unlisted)) > len(unlisted) / 2:
        raise InputError(
            f"channels.tsv lists {shorten(absent)}, where the file has {shorten(unlisted)}. Give "
            "the table the file's names, and change names with `rename`."
        )
    recording.notes.append(
        f"channel {shorten(unlisted)} is called {shorten(absent)}, after its row in channels.tsv"
    )
    names = {label: channel.name for label, channel in zip(labels, listed, strict=True)}
    recording.labels = [channel.name for channel in listed]
    recording.bads = [names[label] for label in recording.bads]
    recording.positions = {names[label]: place for label, place in recording.positions.items()}
    return dict(enumerate(listed))
