"""Format a study's config and sheet, and write them without overwriting anything."""

import csv
import hashlib
import io
import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import yaml

from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import InputError

if TYPE_CHECKING:  # slow to import, and every command loads this module
    from eeginfo.cli.init.design import Design

CONFIG, SHEET, ELECTRODES = "config.yaml", "recordings.tsv", "electrodes.tsv"
CONTRAST, NETWORKS, TRIPLETS = "contrast", "networks", "triplets"
CONFIG_PREAMBLE = """\
# Written by `eeginfo init --from`. A key that is not here keeps its default.
# Paths are relative to the folder in which you run `eeginfo run`.
"""
DECISIONS_COMMENT = """\
  # To drop or keep channels, epochs or recordings, mark them on the pages that
  # `eeginfo run review` makes, and name the sheet that those save:
  # decisions: decisions.tsv
"""
CHECKSUM_LINE = "# By this checksum, `eeginfo init` knows whether its files were edited: {}\n"


@dataclass(frozen=True)
class Options:
    """The flags of `init --from`."""

    pattern: str | None = None
    sfreq: float | None = None
    reading: int | None = None
    continuous: bool = False
    events: Sequence[str] | None = None
    tmin: float | None = None
    study: str | None = None
    subject: str | None = None
    grid: Sequence[str] | None = None

    @property
    def section(self) -> str:
        """The study's key in the config."""
        return self.study or CONTRAST


@dataclass(frozen=True)
class Setting:
    """A key of the config, with the chosen value and the reason for it."""

    key: str
    value: object
    reason: str


def config_text(section: str, settings: Sequence[Setting]) -> str:
    """Format the config, with each setting's reason as a comment above it."""
    lines = [
        f"  # {' '.join(setting.reason.split())}\n  {setting.key}: {as_yaml(setting.value)}\n"
        for setting in settings
    ]
    return f"{CONFIG_PREAMBLE}{section}:\n{''.join(lines)}{DECISIONS_COMMENT}"


def as_yaml(value: object) -> str:
    """Format a value as one line of YAML. Names that YAML would misread (01, no) are quoted."""
    if isinstance(value, list):
        return f"[{', '.join(map(as_yaml, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{as_yaml(key)}: {as_yaml(item)}' for key, item in value.items())}}}"
    is_word = isinstance(value, str) and re.fullmatch(r"[A-Za-z][\w./-]*", value)
    if is_word and yaml.safe_load(str(value)) == value:
        return str(value)
    return json.dumps(value, ensure_ascii=False)


def sheet_text(design: "Design", data: str, columns: Mapping[str, Mapping[Path, object]]) -> str:
    """Format the sheet, with further `columns` by file. `data` is the path to the recordings."""
    rows = [
        {
            "subject": entry.subject,
            "condition": entry.condition,
            "group": entry.group if design.groups or entry.group == FILL_IN else None,
            "path": _as_literal_path(Path(data, entry.path).as_posix()),
            "annotation": entry.annotation if entry.annotation_fits_a_cell else "",
        }
        | {name: cells.get(entry.path) for name, cells in columns.items()}
        for entry in design.entries
    ]
    return table_text(rows)


def table_text(rows: Sequence[Mapping[str, object]]) -> str:
    """Format rows as TSV, without the columns that are empty."""
    filled = [name for name in rows[0] if any(row[name] for row in rows)]
    text = io.StringIO()
    writer = csv.DictWriter(
        text, filled, extrasaction="ignore", delimiter="\t", lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def path_to_data(folder: Path, data: Path) -> str:
    """Return the path to the data: relative if they are near `folder`, so both can be moved."""
    start, end = folder.resolve(), data.parent.resolve() / data.name
    if not end.is_relative_to(start.parent) and not start.is_relative_to(end):
        return end.as_posix()
    return _as_literal_path(Path(os.path.relpath(end, start)).as_posix())


def _as_literal_path(path: str) -> str:
    """Prefix ./ if the path would expand to a home folder, lose a space, or name a cohort."""
    is_special = path.startswith(("~", " ")) or path in ("simulated", "physionet")
    return f"./{path}" if is_special else path


def with_checksum(texts: Mapping[str, str], data: Path) -> dict[str, str]:
    """End the config with a checksum of the files and of the data's folder."""
    electrodes = [texts[ELECTRODES]] if ELECTRODES in texts else []
    content = json.dumps([str(data), texts[CONFIG], texts.get(SHEET), *electrodes]).encode()
    line = CHECKSUM_LINE.format(hashlib.sha256(content).hexdigest()[:12])
    return {**texts, CONFIG: texts[CONFIG] + line}


def replaceable_files(folder: Path, data: Path, has_options: bool) -> list[str]:
    """Return the unedited files of an earlier `init` of these data, if there is cause to redo them.

    A blank in them is a cause, and so is an option, which answers a question or corrects a guess.
    """
    # A sheet of electrodes may be the user's own, and is then no part of the checksum.
    texts = _unedited(folder, data, [CONFIG, SHEET, ELECTRODES])
    texts = texts or _unedited(folder, data, [CONFIG, SHEET])
    return list(texts) if has_options or has_blanks(texts) else []


def _unedited(folder: Path, data: Path, names: Sequence[str]) -> dict[str, str]:
    """Return the texts of those files that exist, if together they give the config's checksum."""
    try:
        present = [name for name in names if (folder / name).is_file()]
        texts = {name: (folder / name).read_text("utf-8") for name in present}
    except (OSError, UnicodeError):
        return {}
    body = "".join(texts.get(CONFIG, "").splitlines(keepends=True)[:-1])
    return texts if with_checksum(texts | {CONFIG: body}, data) == texts else {}


def has_blanks(texts: Mapping[str, str]) -> bool:
    return any(FILL_IN in text for text in texts.values())


def refuse_to_overwrite(folder: Path, names: Sequence[str]) -> None:
    if taken := [str(folder / name) for name in names if os.path.lexists(folder / name)]:
        raise InputError(
            f"Nothing was written, to keep {' and '.join(taken)} as it is. Remove that, or end the "
            "command with the name of a new folder."
        )


def create_files(folder: Path, texts: Mapping[str, str]) -> None:
    """Create all of the files, or none if one fails."""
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
