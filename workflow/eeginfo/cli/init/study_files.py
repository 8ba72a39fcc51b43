"""The config and the sheet of a study, as text."""

import csv
import io
import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import yaml

from eeginfo.cli.init.design import Choice, Design
from eeginfo.cli.init.headers import Header

HEAD = """\
# Written by `eeginfo init --from`. A key that is not here keeps its default.
# Paths are relative to the folder in which you run `eeginfo run`.
contrast:
"""


def config_text(choices: Sequence[Choice]) -> str:
    lines = [
        f"  # {' '.join(choice.reason.split())}\n  {choice.key}: {as_yaml(choice.value)}\n"
        for choice in choices
    ]
    return HEAD + "".join(lines)


def as_yaml(value: object) -> str:
    """On one line. A name is quoted unless YAML reads it as itself, which 01 and no are not."""
    if isinstance(value, list):
        return f"[{', '.join(map(as_yaml, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{as_yaml(key)}: {as_yaml(item)}' for key, item in value.items())}}}"
    is_word = isinstance(value, str) and re.fullmatch(r"[A-Za-z][\w./-]*", value)
    if is_word and yaml.safe_load(str(value)) == value:
        return str(value)
    return json.dumps(value, ensure_ascii=False)


def sheet_text(design: Design, headers: Mapping[Path, Header], data: str) -> str:
    """`data` leads from the sheet to the recordings."""
    rows = [
        {
            "subject": entry.subject,
            "condition": entry.condition,
            "group": entry.group if design.groups else None,
            "path": _unexpanded(Path(data, entry.path).as_posix()),
            "annotation": entry.annotation,
            "sfreq": headers[entry.path].source.sfreq,
        }
        for entry in design.entries
    ]
    columns = [name for name in rows[0] if any(row[name] for row in rows)]
    text = io.StringIO()
    writer = csv.DictWriter(
        text, columns, extrasaction="ignore", delimiter="\t", lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def path_from(folder: Path, data: Path) -> str:
    """Relative where the two lie together, so that they can be moved together."""
    start, end = folder.resolve(), data.parent.resolve() / data.name
    if not end.is_relative_to(start.parent) and not start.is_relative_to(end):
        return end.as_posix()
    return _unexpanded(Path(os.path.relpath(end, start)).as_posix())


def _unexpanded(path: str) -> str:
    """These would be read as a home folder, lose a space, or name a built-in cohort."""
    is_special = path.startswith(("~", " ")) or path in ("simulated", "physionet")
    return f"./{path}" if is_special else path
