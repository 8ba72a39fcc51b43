"""Digests of code and of params, by which a job is rerun when either changes."""

import ast
import hashlib
import inspect
import json
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path

from eeginfo._moved import MOVED
from eeginfo.core import bundle
from eeginfo.core.lazy import LazyFunction

LIBRARY_PARENT = bundle.LIBRARY.parent


@cache
def code_digest(path: Path) -> str:
    """Digest a Python file with all that it imports from the library or from its own folder."""
    reached = set()
    pending = [path]
    while pending:
        file = pending.pop()
        if file not in reached:
            reached.add(file)
            pending += _imported_files(file, path.parent)
    digests = sorted(hashlib.sha256(file.read_bytes()).digest() for file in reached)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


def value_digest(value: object) -> str:
    """Digest a value, with the code of the dataclasses and lazy functions that it contains."""
    return hashlib.sha256(json.dumps(value, default=_as_json).encode()).hexdigest()[:16]


def _as_json(value: object) -> object:
    if isinstance(value, LazyFunction):
        (file,) = _module_files(LIBRARY_PARENT, *value.module.split("."))
        return [code_digest(file), value.name]
    if is_dataclass(value):
        code = code_digest(Path(inspect.getfile(type(value))))
        return [code, *(getattr(value, field.name) for field in fields(value))]
    return repr(value)


@cache
def _imported_files(file: Path, local_folder: Path) -> list[Path]:
    """Return the files that a file imports directly, with their packages' `__init__.py`."""
    files = []
    for level, name in _imported_names(file):
        parts = _current_name(name).split(".")
        if level:
            root = file.parents[level - 1]
        elif parts[0] == "eeginfo":
            root = LIBRARY_PARENT
        else:
            root = local_folder
        for depth in range(1, len(parts) + 1):
            files += _module_files(root, *parts[:depth])
    return files


@cache
def _module_files(root: Path, *parts: str) -> list[Path]:
    module = root.joinpath(*parts)
    return [file for file in (module.with_suffix(".py"), module / "__init__.py") if file.is_file()]


def _current_name(name: str) -> str:
    """Return the name that a module has today, if it has moved."""
    return next((new for old, new in MOVED.items() if f"{name}.".startswith(f"{old}.")), name)


@cache
def _imported_names(file: Path) -> list[tuple[int, str]]:
    try:
        return list(_imports(ast.parse(file.read_bytes())))
    except SyntaxError:
        return []  # the job that imports the file reports it


def _imports(node: ast.AST) -> Iterator[tuple[int, str]]:
    """Yield each import's relative level and dotted name. For speed, visit only statements."""
    if isinstance(node, ast.Import):
        yield from ((0, alias.name) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        prefix = f"{node.module}." if node.module else ""
        yield from ((node.level, prefix + alias.name) for alias in node.names)
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for statement in getattr(node, block, []):
            yield from _imports(statement)
