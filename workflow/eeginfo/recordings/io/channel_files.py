"""Find the files of a recording that is stored as one file per channel.

Planning imports this module, so it must not import a reader.
"""

import glob
import os
import re
from collections import Counter
from pathlib import Path

from eeginfo.core.names import natural_order

EDF_SUFFIXES = {".edf", ".bdf", ".rec"}
TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".asc", ".eea"}
CHANNEL_FILE_SUFFIXES = {*TEXT_SUFFIXES, *EDF_SUFFIXES, ".npy", ".npz", ".mat", ".dat"}
# CTF, EGI and MEF3 recordings are folders.
FOLDER_SUFFIXES = {".ds", ".mff", ".mefd"}
# Names of text files that accompany a data set and are not recordings.
DOCUMENT = re.compile(r"read.?me|licen[cs]e|changes|changelog|notes?\b|sha\d+sums|md5sums", re.I)


def channel_files(path: str) -> dict[str, Path]:
    """Return the file of each channel by its name, or {} if the path is an ordinary recording.

    `path` is a folder, whose files with the commonest suffix are taken, or a pattern with one * in
    place of the channel name.
    """
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on an overlong name
        if Path(path).suffix.lower() in FOLDER_SUFFIXES:
            return {}
        suffixes = Counter(file.suffix for file in _matching_files(f"{path}/", "").values())
        return _matching_files(f"{path}/", suffixes.most_common(1)[0][0]) if suffixes else {}
    if path.count("*") != 1 or os.path.lexists(path):
        return {}
    return _matching_files(*path.split("*"))


def _matching_files(before: str, after: str) -> dict[str, Path]:
    """Return the signal files that match `before`*`after`, keyed by what * stands for."""
    matches = glob.glob(f"{glob.escape(before)}*{glob.escape(after)}")  # noqa: PTH207 - escapes
    return {
        name[len(before) : len(name) - len(after)]: Path(name)
        for name in sorted(matches, key=natural_order)
        if Path(name).suffix.lower() in CHANNEL_FILE_SUFFIXES
        and not DOCUMENT.match(Path(name).name)
    }
