"""Open a path with the reader for its format, or explain why it is not a recording."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.text import missing_file_problem
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.bids import add_channel_metadata, add_electrode_positions
from eeginfo.recordings.io.channel_files import (
    EDF_SUFFIXES,
    FOLDER_SUFFIXES,
    TEXT_SUFFIXES,
    channel_files,
)
from eeginfo.recordings.io.formats.column_recording import as_recording
from eeginfo.recordings.io.formats.columns import read_npy
from eeginfo.recordings.io.formats.delimited import read_delimited
from eeginfo.recordings.io.formats.edf import open_edf
from eeginfo.recordings.io.formats.matlab import read_mat
from eeginfo.recordings.io.formats.mne_objects import open_mne_file
from eeginfo.recordings.io.formats.mne_readers import (
    BCI2000_STARTS,
    FORMATS,
    format_of,
    has_curry_header,
)
from eeginfo.recordings.io.formats.npz import read_npz
from eeginfo.recordings.io.formats.xdf import read_xdf
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.io.unread_formats import FORMATS_PAGE, unread_format
from eeginfo.recordings.source import Source

COMPANIONS = {
    **dict.fromkeys(
        [".vmrk", ".amrk"], "this is the marker file of a BrainVision recording; list its header"
    ),
    ".fdt": "this is the data half of an EEGLAB recording; list its .set file",
}
# Suffixes of data files, and of the headers that must be opened in their place.
HEADERS = {".eeg": [".vhdr", ".ahdr"], ".dat": [".vhdr", ".lay"]}


def open_recording(source: Source) -> Recording:
    """Open a file, or one file per channel, and apply any BIDS sidecars."""
    if source.opener:
        return source.opener()
    if files := channel_files(source.path):
        return _merge_channels({name: _open_channel(source, file) for name, file in files.items()})
    recording = _open_file(source)
    if source.bids:
        add_channel_metadata(recording, Path(source.path), source.code_page)
        add_electrode_positions(recording, Path(source.path), source.code_page)
    return recording


def _open_channel(source: Source, file: Path) -> Recording:
    """Open the file of one channel, and name that file in any problem."""
    try:
        return _open_file(replace(source, path=str(file)))
    except InputError as error:
        raise type(error)(problem.at(file.name) for problem in error.details) from error


def _open_file(source: Source) -> Recording:
    if problem := missing_file_problem(source.path):
        raise InputError(problem)
    path = Path(source.path)
    suffix = ".fif.gz" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()
    if problem := unread_format(path):
        raise InputError(problem)
    if suffix in COMPANIONS:
        raise InputError(Problem(f"format_refused: {suffix}", f"{COMPANIONS[suffix]}."))
    for header in HEADERS.get(suffix, []):
        if path.with_suffix(header).exists():
            raise InputError(
                Problem(
                    "header_not_listed", f"this is the data of a recording; list its {header} file."
                )
            )
    start = _first_bytes(path, suffix)

    if suffix in EDF_SUFFIXES:
        return open_edf(path, source.unit)
    if suffix in TEXT_SUFFIXES or (suffix == ".dat" and _is_plain_table(path, start)):
        return as_recording(read_delimited(path), source)
    if suffix == ".npy":
        return as_recording(read_npy(path), source)
    if suffix == ".npz":
        return as_recording(read_npz(path, source.variable), source)
    if suffix == ".mat":
        return as_recording(read_mat(path, source.variable), source)
    if suffix == ".xdf":
        return as_recording(read_xdf(path, source), source)
    if suffix not in FORMATS:
        raise InputError(
            Problem("unknown_format", f"files that end in '{suffix}' are not read.", FORMATS_PAGE)
        )
    return open_mne_file(path, format_of(path, suffix, start))


def _first_bytes(path: Path, suffix: str) -> bytes:
    """Return the start of a file, and refuse empty files, placeholders and unknown folders."""
    if path.is_dir():
        if suffix not in FOLDER_SUFFIXES:
            raise InputError(
                Problem(
                    "unknown_folder",
                    "this is a folder, but none of .ds, .mff and .mefd, and it has no file for a "
                    "channel.",
                    FORMATS_PAGE,
                )
            )
        return b""
    with path.open("rb") as file:
        start = file.read(1024)
    if not start:
        raise InputError(
            Problem("empty_file", "cannot be read, since the file is empty.", "Copy it again.")
        )
    if start.startswith((b"version https://git-lfs", b"/annex/objects/")):
        raise InputError(
            Problem(
                "not_fetched",
                "it is a placeholder for a file that was not fetched.",
                "Run `git lfs pull` or `datalad get`.",
            )
        )
    return start


def _is_plain_table(path: Path, start: bytes) -> bool:
    """Return whether a .dat file is text, and not the data of BCI2000 or Curry."""
    return (
        b"\0" not in start and not start.startswith(BCI2000_STARTS) and not has_curry_header(path)
    )


def _merge_channels(parts: Mapping[str, Recording]) -> Recording:
    """Merge single-channel recordings into one. The first gives the rate and the annotations."""
    first_name, first = next(iter(parts.items()))
    columns = []
    for name, part in parts.items():
        signals = [index for index, kind in enumerate(part.channel_types) if kind != "stim"]
        if len(signals) != 1:
            raise InputError(
                Problem(
                    "not_one_channel",
                    f"several files are one recording only if each holds one channel, and {name} "
                    f"has {len(signals)}.",
                    "List each recording in a row of its own.",
                )
            )
        if (part.sfreq, part.length) != (first.sfreq, first.length):
            raise InputError(
                Problem(
                    "channel_files_differ",
                    f"channel {name} has {part.length} samples at {part.sfreq:g} Hz, and "
                    f"{first_name} has {first.length} at {first.sfreq:g} Hz. Channels that were "
                    "recorded together are alike in both.",
                )
            )
        columns.append((part, signals[0]))

    def read(channels: Sequence[int], start: int, stop: int) -> Floats:
        chosen = (columns[channel] for channel in channels)
        return np.hstack([part.read([index], start, stop) for part, index in chosen])

    numbered = list(enumerate(columns))
    return replace(
        first,
        labels=_strip_common_prefix(list(parts)),
        channel_types=[part.channel_types[index] for part, index in columns],
        read=read,
        units={n: part.units.get(index, "") for n, (part, index) in numbered},
        filters={n: part.filters_of([index]) for n, (part, index) in numbered},
        boundaries=sorted({sample for part in parts.values() for sample in part.boundaries}),
        notes=list(dict.fromkeys(note for part in parts.values() for note in part.notes)),
        reopen_at_rate=None,
        at_other_rates=[],
    )


def _strip_common_prefix(names: list[str]) -> list[str]:
    """Strip a common prefix: s01_Fp1 and s01_C3 become Fp1 and C3, but ch_1 and ch_2 stay."""
    while len(names) > 1 and (prefix := re.match(r"[^_ ]+[_ ]", names[0])):
        if not all(re.match(rf"{re.escape(prefix[0])}\D", name) for name in names):
            break
        names = [name[prefix.end() :] for name in names]
    return names
