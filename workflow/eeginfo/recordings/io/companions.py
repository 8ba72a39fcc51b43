"""Find the companion files of a recording, such as BrainVision's .eeg and EEGLAB's .fdt.

Planning imports this module, so it must not import a reader.
"""

import os
import re
from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import Path

from eeginfo.errors import Problem
from eeginfo.recordings.io.channel_files import channel_files
from eeginfo.recordings.io.sidecars import sidecars_of

HEADER_BYTES = 1_000_000
BRAINVISION = (".vhdr", ".ahdr")
CURRY = (".dat", ".dap", ".rs3", ".cef", ".ceo", ".cdt", ".dpa", ".dpo")
CURRY_PARTS = [*CURRY, *(f".cdt{part}" for part in (".dpa", ".dpo", ".cef", ".ceo", ".hpi"))]
# Companions that differ from the main file only in their suffix: Nihon Kohden, Nicolet, Artemis.
SAME_STEM = {
    ".eeg": [".21E", ".PNT", ".LOG", ".21e", ".pnt", ".log"],
    ".data": [".head"],
    ".bin": [".txt"],
}
# The files beside the *_meg.bin of an OPM recording in the FIL format.
FIL_PARTS = ["meg.json", "channels.tsv", "positions.tsv", "coordsystem.json"]
# How MNE's files of events end, and the ending that their recording's name may have instead.
EVENTS_ENDINGS = (".eve", *(f"{a}eve.{b}" for a in "-_" for b in ("fif", "fif.gz", "txt", "lst")))
RAW_ENDING = re.compile(r"[-_.](raw|raw_t?sss|i?eeg|meg)$")


def recording_files(path: str) -> list[str]:
    """Return every existing file that reading the recording opens, sidecars included."""
    if parts := channel_files(path):
        return list(map(str, parts.values()))
    file = Path(path)
    if not os.path.exists(file):  # noqa: PTH110 - Path.exists raises on an overlong name
        return []
    if file.is_dir():
        main = []
        companions = sorted(file.rglob("*"), key=str)
    else:
        main = [path]
        companions = [*required_companions(file), *_possible_companions(file)]
    companions += [*sidecars_of(file), *filter(None, [events_file_of(file)])]
    names = (str(companion) for companion in companions if companion != file)
    present = filter(os.path.isfile, names)
    return list(dict.fromkeys([*main, *present]))


def events_file_of(path: Path) -> Path | None:
    """Return MNE's events file beside a recording, as a-eve.fif or a_raw-eve.fif for a_raw.fif."""
    stem = os.path.splitext(str(path).removesuffix(".gz"))[0]  # noqa: PTH122 - a Path is slow
    stems = dict.fromkeys([stem, RAW_ENDING.sub("", stem)])
    names = (stem + ending for stem in stems for ending in EVENTS_ENDINGS)
    return next((Path(name) for name in names if name != str(path) and os.path.lexists(name)), None)


def required_companions(path: Path) -> list[Path]:
    """Return the files that a BrainVision or Persyst header refers to."""
    suffix = path.suffix.lower()
    if suffix in BRAINVISION:
        fields = header_fields(path)
        return [path.parent / fields[key] for key in ("datafile", "markerfile") if fields.get(key)]
    if suffix == ".lay" and (name := header_fields(path).get("file")):
        return [path.parent / re.split(r"[\\/]", name)[-1]]
    return []


def missing_companions(path: Path) -> list[Problem]:
    """Return a problem for each file that the header refers to but that does not exist."""
    fields = "DataFile and MarkerFile" if path.suffix.lower() in BRAINVISION else "File"
    return [
        Problem(
            "companion_missing",
            f"its header names {companion.name}, which is not beside it.",
            f"Put that file there; if the files were renamed, correct {fields} in the header.",
        )
        for companion in required_companions(path)
        if not companion.is_file()
    ]


def header_fields(path: Path) -> dict[str, str]:
    """Parse the key=value lines of a text header. Keys are returned in lower case."""
    try:
        with path.open("rb") as file:
            content = file.read(HEADER_BYTES)
    except OSError:
        return {}  # the reader reports it
    try:
        text = content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    return {key.lower(): value.strip() for key, value in re.findall(r"^(\w+)=(.*)$", text, re.M)}


def curry_files(path: Path) -> list[Path]:
    """Return the existing files of a Curry recording, given any one of them."""
    stem = path.stem.removesuffix(".cdt")
    return [file for part in CURRY_PARTS if (file := path.with_name(stem + part)).is_file()]


def _possible_companions(path: Path) -> list[Path]:
    """Return the files that the format's reader may open. They need not exist."""
    suffix = path.suffix.lower()
    if suffix == ".set":
        return _fdt_candidates(path)
    if path.name.lower().endswith((".fif", ".fif.gz")):
        return list(takewhile(Path.exists, _split_fif_parts(path)))
    if suffix in CURRY:
        return curry_files(path)
    if path.name.endswith("_meg.bin"):
        return [path.with_name(path.name.removesuffix("meg.bin") + part) for part in FIL_PARTS]
    return [path.with_suffix(ending) for ending in SAME_STEM.get(suffix, [])]


def _fdt_candidates(path: Path) -> list[Path]:
    """Return the .fdt files that may hold the samples of an EEGLAB .set file.

    A renamed .set file still refers to its old .fdt file. That name is stored in compressed MATLAB
    data, which are too slow to read here, so every .fdt without a .set of its name is returned.
    """
    if (same_stem := path.with_suffix(".fdt")).exists():
        return [same_stem]
    names = set(os.listdir(path.parent))  # noqa: PTH208 - a Path for each name is slow
    fdt_names = sorted(name for name in names if name.endswith(".fdt"))
    return [path.with_name(name) for name in fdt_names if f"{name[:-4]}.set" not in names]


def _split_fif_parts(path: Path) -> Iterator[Path]:
    """Yield the names of the next parts of a split FIF file without end, in BIDS or MNE style."""
    split = re.fullmatch(r"(.*_split-)(\d+)(_.*)", path.name)
    for part in count(1):
        if split:
            yield path.with_name(f"{split[1]}{int(split[2]) + part:0{len(split[2])}}{split[3]}")
        else:
            yield path.with_stem(f"{path.stem}-{part}")
