"""Build dataclasses from plain values, and pass them between jobs as JSON files."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache, partial
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin

from eeginfo.core.files import write_text

Record = TypeVar("Record")


def from_mapping(kind: type[Record], values: Mapping[str, Any]) -> Record:
    """Build a dataclass, and any nested in it, from a mapping. Unknown keys are ignored."""
    builders = _builders(kind)  # type: ignore[arg-type]
    return kind(**{key: builders[key](value) for key, value in values.items() if key in builders})


@cache
def _builders(kind: type) -> dict[str, Callable[[Any], Any]]:
    """Return a converter for each field. Cached, since a study reads a record for every trial."""
    return {field.name: _builder(field.type) for field in fields(kind)}


def _builder(kind: Any) -> Callable[[Any], Any]:
    """Return the function that converts a JSON value to a field of this type."""
    container, members = get_origin(kind), get_args(kind)
    if container is UnionType and is_dataclass(members[0]):  # a dataclass or None
        return lambda value: None if value is None else from_mapping(members[0], value)
    if isinstance(kind, type) and is_dataclass(kind):
        return partial(from_mapping, kind)
    if container is tuple or (container is list and is_dataclass(members[0])):
        member = _builder(members[0])
        return lambda value: container(map(member, value))
    return lambda value: value


def write_records(path: str | Path, records: Iterable[object]) -> None:
    write_text(path, json.dumps(list(records), default=vars))


def read_records(kind: type[Record], paths: Iterable[str | Path]) -> list[Record]:
    """Read the records of several JSON files into one list."""
    stored = (values for path in paths for values in json.loads(Path(path).read_bytes()))
    return [from_mapping(kind, values) for values in stored]
