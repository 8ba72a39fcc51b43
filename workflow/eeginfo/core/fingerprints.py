"""Rerun triggers for changes that Snakemake does not see."""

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
    """Changes with the file, and with any library module or neighbour that it imports."""
    reached, pending = set(), [path]
    while pending:
        if (file := pending.pop()) not in reached:
            reached.add(file)
            pending += _imported_files(file, path.parent)
    digests = sorted(hashlib.sha256(file.read_bytes()).digest() for file in reached)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


def value_digest(value: object) -> str:
    """Changes with a job's params, and with the code of the dataclasses among them."""
    return hashlib.sha256(json.dumps(value, default=_plain).encode()).hexdigest()[:16]


def _plain(value: object) -> object:
    if isinstance(value, LazyFunction):
        (file,) = _files_of(LIBRARY_PARENT, *value.module.split("."))
        return [code_digest(file), value.name]
    if is_dataclass(value):
        code = code_digest(Path(inspect.getfile(type(value))))
        return [code, *(getattr(value, field.name) for field in fields(value))]
    return repr(value)


@cache
def _imported_files(file: Path, neighbours: Path) -> list[Path]:
    files = []
    for level, name in _imported_names(file):
        parts = _present_name(name).split(".")
        root = LIBRARY_PARENT if parts[0] == "eeginfo" else neighbours
        root = file.parents[level - 1] if level else root
        for depth in range(1, len(parts) + 1):
            files += _files_of(root, *parts[:depth])
    return files


@cache
def _files_of(root: Path, *parts: str) -> list[Path]:
    module = root.joinpath(*parts)
    return [file for file in (module.with_suffix(".py"), module / "__init__.py") if file.is_file()]


def _present_name(name: str) -> str:
    return next((new for old, new in MOVED.items() if f"{name}.".startswith(f"{old}.")), name)


@cache
def _imported_names(file: Path) -> list[tuple[int, str]]:
    try:
        return list(_imports(ast.parse(file.read_bytes())))
    except SyntaxError:
        return []  # the job that imports the file reports it


def _imports(node: ast.AST) -> Iterator[tuple[int, str]]:
    """An import is a statement, so expressions, which are most of the tree, are passed over."""
    if isinstance(node, ast.Import):
        yield from ((0, alias.name) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        prefix = f"{node.module}." if node.module else ""
        yield from ((node.level, prefix + alias.name) for alias in node.names)
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for statement in getattr(node, block, []):
            yield from _imports(statement)
