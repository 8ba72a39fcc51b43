"""Write a study's files, and never over another."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from eeginfo.errors import InputError

CONFIG = "config.yaml"
SHEET = "recordings.tsv"


def refuse_to_overwrite(folder: Path, names: Sequence[str]) -> None:
    if taken := [str(folder / name) for name in names if os.path.lexists(folder / name)]:
        raise InputError(
            f"Nothing was written, to keep {' and '.join(taken)} as it is. Remove that, or end the "
            "command with the name of a new folder."
        )


def write_new(folder: Path, texts: Mapping[str, str]) -> None:
    """All of the files or none."""
    written = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            with (folder / name).open("x", encoding="utf-8", newline="") as file:
                written.append(folder / name)
                file.write(text)
    except OSError as error:
        for path in written:
            path.unlink()
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
