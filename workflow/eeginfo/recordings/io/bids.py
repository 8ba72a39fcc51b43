"""Add what its BIDS sidecars say to a recording, which is opened like any other."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.io.labels import channel_key, is_scalp_site
from eeginfo.recordings.io.recording import Filters, Recording
from eeginfo.recordings.io.sidecars import (
    ListedChannel,
    description_of,
    hertz_of,
    listed_channels,
)

KINDS = {name.upper(): name for name in ("eeg", "ecog", "seeg", "dbs", "eog", "ecg", "emg")}
KINDS |= {"HEOG": "eog", "VEOG": "eog", "TRIG": "stim"}
HIGHEST_HIGHPASS = 10
PASS = re.compile(r"(high|low|band)[ _-]?pass|anti[ _-]?alias|\b[hl]pf?\b", re.I)
CUTOFF = re.compile(rf"cut[ _-]?off|freq|hz|{PASS.pattern}", re.I)
NO_CUTOFF = re.compile(r"order|width|transition|roll|slope|length|sampl|notch|stop|db\b", re.I)


def describe_channels(recording: Recording, path: Path, code_page: str | None) -> None:
    """Names, kinds, filters and bad channels from channels.tsv, and what the JSON files add."""
    listed = listed_channels(path, code_page)
    for index, channel in _paired(recording, listed).items():
        # A MEG file knows its sensors better than the table's few types do.
        if channel.type and not channel.type.startswith("MEG"):
            recording.kinds[index] = KINDS.get(channel.type, "misc")
        _add_filters(recording, index, channel.cutoffs)
        if channel.bad:
            recording.bads.append(recording.labels[index])
    fields = description_of(path)
    cutoffs = [*_cutoffs([fields.get("SoftwareFilters"), fields.get("HardwareFilters")])]
    for index in range(len(recording.labels)):
        _add_filters(recording, index, cutoffs)
    if stated := fields.get("EEGReference") or fields.get("iEEGReference"):
        recording.reference = str(stated)


def _add_filters(recording: Recording, index: int, cutoffs: Sequence[float | None]) -> None:
    """BIDS once defined its two cutoffs the other way round, so their sizes tell which is which."""
    header = recording.filters_of([index])
    edges = [edge for edge in cutoffs if edge and edge < recording.sfreq / 2]
    highpasses = [header.highpass or 0, *(edge for edge in edges if edge < HIGHEST_HIGHPASS)]
    lowpasses = [header.lowpass, *(edge for edge in edges if edge >= HIGHEST_HIGHPASS)]
    lowpass = min(filter(None, lowpasses), default=None)
    recording.filters[index] = Filters(max(highpasses) or None, lowpass)


def _cutoffs(value: object, within: str = "", key: str = "") -> Iterator[float | None]:
    """BIDS leaves the form open, as in {"Highpass": {"cutoff (Hz)": 0.1, "order": 4}}."""
    if isinstance(value, dict):
        kinds = " ".join(own for own in value.values() if isinstance(own, str))
        for name, own in value.items():
            yield from _cutoffs(own, f"{within} {kinds} {name}", name)
    elif isinstance(value, list):
        for own in value:
            yield from _cutoffs(own, within, key)
    elif PASS.search(within) and CUTOFF.search(key) and not NO_CUTOFF.search(key):
        yield hertz_of(value)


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
        recording.note(
            "channels_unlisted",
            f"channels.tsv lists {shorten(absent)}, which the file lacks, and not "
            f"{shorten(unlisted)}",
            "correct the table",
        )
        return rows
    in_place = len(listed) == len(labels) and all(listed[i] == row for i, row in rows.items())
    # An amplifier's inputs may get the names of sites, but one site is not another.
    if not in_place or sum(map(is_scalp_site, unlisted)) > len(unlisted) / 2:
        raise InputError(
            Problem(
                "channel_table_differs",
                f"channels.tsv lists {shorten(absent)}, where the file has {shorten(unlisted)}.",
                "Give the table the file's names, and change names with `rename`.",
            )
        )
    recording.note(
        "channels_renamed",
        f"channel {shorten(unlisted)} is called {shorten(absent)}, after its row in channels.tsv",
    )
    names = {label: channel.name for label, channel in zip(labels, listed, strict=True)}
    recording.labels = [channel.name for channel in listed]
    recording.bads = [names[label] for label in recording.bads]
    recording.positions = {names[label]: place for label, place in recording.positions.items()}
    return dict(enumerate(listed))
