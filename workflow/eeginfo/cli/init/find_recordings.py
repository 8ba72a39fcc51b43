"""Find the recordings in a folder, judged by their names."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from eeginfo.core.names import name_key, natural_order
from eeginfo.recordings.io.companions import CURRY, files_of
from eeginfo.recordings.io.formats.mne_readers import FORMATS
from eeginfo.recordings.io.suffixes import (
    DOCUMENT,
    EDF_SUFFIXES,
    FOLDER_SUFFIXES,
    TEXT_SUFFIXES,
)

# The files that were passed over, by what they are.
Skipped = defaultdict[str, list[Path]]

# These may hold anything.
GENERAL = {*TEXT_SUFFIXES, ".mat", ".npy"}
READ = {*EDF_SUFFIXES, *GENERAL, *FORMATS, ".xdf"} - (set(CURRY) - {".dat", ".cdt"})
# A recording in one of these is never part of another.
HEADS = {".vhdr", ".ahdr", ".set", ".lay", ".cdt", ".fif", ".fif.gz", ".data", ".bin"}
COMPANIONS = {".fdt", ".vmrk", ".amrk", ".evt", ".head", *CURRY} - {".dat", ".cdt"}
SHEET_COLUMNS = {"subject", "participant_id", "participant", "path", "onset"}


def suffix_of(path: Path) -> str:
    return path.name[-7:] if path.name.lower().endswith(".fif.gz") else path.suffix


def stem_of(path: Path) -> str:
    """With its folders."""
    return path.as_posix().removesuffix(suffix_of(path))


def is_general(path: Path) -> bool:
    return path.suffix.lower() in GENERAL


def find_recordings(root: Path, skipped: Skipped) -> list[Path]:
    """Relative to `root`, as are those added to `skipped`."""
    files = sorted(_walk(root, Path(), skipped, set()), key=lambda path: natural_order(str(path)))
    parts = {
        Path(part)
        for path in files
        if suffix_of(path).lower() in HEADS
        for part in files_of(str(root / path))[1:]
    }
    found = []
    for path in files:
        suffix = suffix_of(path).lower()
        if root / path in parts or suffix in COMPANIONS:
            skipped["companion files"].append(path)
        elif suffix in (".xlsx", ".xls", ".ods") or _is_sheet(root / path):
            skipped["sheets"].append(path)
        elif suffix not in READ or (suffix in TEXT_SUFFIXES and DOCUMENT.match(path.name)):
            skipped["no recordings"].append(path)
        else:
            found.append(path)
    return found


def _walk(root: Path, folder: Path, skipped: Skipped, above: set[Path]) -> Iterator[Path]:
    """Follows links, but not back to a folder `above`."""
    above = above | {(root / folder).resolve()}
    try:
        names = sorted(os.listdir(root / folder))  # noqa: PTH208 - only the names are needed
    except OSError:
        skipped["folders that cannot be opened"].append(folder)
        return
    for path in (folder / name for name in names):
        full = root / path
        if path.name.startswith((".", "~$")) or path.name == "__MACOSX":
            skipped["hidden"].append(path)
        elif not full.is_dir() or path.suffix.lower() in FOLDER_SUFFIXES:
            yield path
        elif _holds_results(full):
            skipped["earlier results"].append(path)
        elif full.resolve() not in above:
            yield from _walk(root, path, skipped, above)


def _holds_results(folder: Path) -> bool:
    # A run that stopped early has written no provenance yet.
    signs = [["provenance.json", "report.html"], ["logs", "work"]]
    return any(all(os.path.lexists(folder / name) for name in names) for names in signs)


def _is_sheet(path: Path) -> bool:
    if path.suffix.lower() not in TEXT_SUFFIXES or not path.is_file():
        return False
    with suppress(OSError), path.open("rb") as file:  # the reader reports a fault
        start = file.read(4096).replace(b"\0", b"").decode("ascii", errors="ignore")
        header = next((line for line in start.splitlines() if not line.startswith("#")), "")
        return any(
            name_key(cell.strip('"')) in SHEET_COLUMNS for cell in re.split("[\t,;]", header)
        )
    return False
