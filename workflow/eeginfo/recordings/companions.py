"""The other files that make up a recording."""

import os
import re
from pathlib import Path

BRAINVISION_HEADER_BYTES = 1_000_000
BIDS_SIDECARS = ("channels.tsv", "events.tsv")


def files_of(path: str) -> list[str]:
    """Those of the recording's files that exist."""
    file = Path(path)
    if os.path.isdir(file):  # noqa: PTH112 - Path.is_dir raises on an overlong name
        return sorted(str(member) for member in file.rglob("*") if member.is_file())
    if not os.path.exists(file):  # noqa: PTH110
        return []
    companions = required_companions(file)
    if file.suffix.lower() == ".set":
        companions.append(file.with_suffix(".fdt"))
    if file.suffix.lower() == ".fif":
        companions += [file.with_stem(f"{file.stem}-{part}") for part in range(1, 20)]
    if file.name.startswith("sub-"):
        stem = file.name.rpartition("_")[0]
        companions += [file.with_name(f"{stem}_{sidecar}") for sidecar in BIDS_SIDECARS]
    return [path, *(str(companion) for companion in companions if companion.is_file())]


def required_companions(path: Path) -> list[Path]:
    """The data and marker files that a BrainVision header names."""
    fields = brainvision_fields(path) if path.suffix.lower() == ".vhdr" else {}
    return [path.parent / fields[key] for key in ("datafile", "markerfile") if fields.get(key)]


def missing_companions(path: Path) -> list[str]:
    return [
        f"its header names {companion.name}, which is not beside it. Put that file there; if the "
        "files were renamed, correct DataFile and MarkerFile in the header."
        for companion in required_companions(path)
        if not companion.is_file()
    ]


def brainvision_fields(path: Path) -> dict[str, str]:
    try:
        with path.open("rb") as file:
            content = file.read(BRAINVISION_HEADER_BYTES)
    except OSError:
        return {}  # the reader reports it
    try:
        text = content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    return {key.lower(): value.strip() for key, value in re.findall(r"^(\w+)=(.*)$", text, re.M)}
