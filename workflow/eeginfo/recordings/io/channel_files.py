"""The files of a recording that is stored as one file for each channel."""

import glob
import os
from collections import Counter
from pathlib import Path

from eeginfo.core.names import natural_order
from eeginfo.recordings.io.suffixes import (
    DOCUMENT,
    EDF_SUFFIXES,
    FOLDER_SUFFIXES,
    TEXT_SUFFIXES,
)

SUFFIXES = {*TEXT_SUFFIXES, *EDF_SUFFIXES, ".npy", ".mat", ".dat"}


def channel_files(path: str) -> dict[str, Path]:
    """By channel: the files of a folder, or those that fit a path with * for the channel."""
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on an overlong name
        if Path(path).suffix.lower() in FOLDER_SUFFIXES:
            return {}
        suffixes = Counter(file.suffix for file in _fitting(f"{path}/", "").values())
        return _fitting(f"{path}/", suffixes.most_common(1)[0][0]) if suffixes else {}
    if path.count("*") != 1 or os.path.lexists(path):
        return {}
    return _fitting(*path.split("*"))


def _fitting(before: str, after: str) -> dict[str, Path]:
    found = glob.glob(f"{glob.escape(before)}*{glob.escape(after)}")  # noqa: PTH207 - escapes
    return {
        name[len(before) : len(name) - len(after)]: Path(name)
        for name in sorted(found, key=natural_order)
        if Path(name).suffix.lower() in SUFFIXES and not DOCUMENT.match(Path(name).name)
    }
