"""Dataclasses from plain values, and as JSON files between jobs."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar

from eeginfo.core.files import write_text

Record = TypeVar("Record")


def from_mapping(kind: type[Record], values: Mapping[str, Any]) -> Record:
    """Fields that are dataclasses are built too. Keys that are no field are passed over."""
    known = {}
    for field in fields(kind):  # type: ignore[arg-type]
        if field.name in values:
            known[field.name] = values[field.name]
            if isinstance(field.type, type) and is_dataclass(field.type):
                known[field.name] = from_mapping(field.type, values[field.name])
    return kind(**known)


def write_records(path: str | Path, records: Iterable[object]) -> None:
    write_text(path, json.dumps(list(records), default=vars))


def read_records(kind: type[Record], paths: Iterable[str | Path]) -> list[Record]:
    """The records of all these files, joined."""
    stored = (values for path in paths for values in json.loads(Path(path).read_bytes()))
    return [from_mapping(kind, values) for values in stored]
