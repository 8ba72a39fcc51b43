"""What a job really used, beyond what its rule names: packages, and files of the user's own."""

import os
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

from eeginfo.core import bundle

MEASURE_PREFIX = "eeginfo_measure_"
INSTALLED = {"site-packages", "dist-packages", "__pycache__", ".snakemake"}
NOT_THE_USERS = (f"{bundle.LIBRARY}{os.sep}", sysconfig.get_path("stdlib"))

_sought: set[str] = set()
_opened: set[str] = set()
_watched: set[Path] = set()
_inherited: set[str] = set()


@dataclass(frozen=True)
class Usage:
    """`modules` has those sought in vain too, since installing one can change a result."""

    modules: list[str]
    files: list[str]


class _LastFinder:
    @staticmethod
    def find_spec(name: str, path: object, target: object = None) -> None:
        _sought.add(name)


def watch_imports() -> None:
    sys.meta_path.append(_LastFinder)


def watch_files(*folders: Path) -> None:
    """From now on, note each file in these folders that is opened for reading."""
    if not _watched:
        sys.addaudithook(_note_open)
    _watched.update(folder.absolute() for folder in folders)


def read_unnoted(path: Path) -> bytes:
    """For a measure's own file, which counts through its digest, and for that measure alone."""
    before = set(_opened)
    content = path.read_bytes()
    _opened.intersection_update(before)
    return content


def include(earlier: Usage) -> None:
    """For results that a job takes over from its last run."""
    _sought.update(earlier.modules)
    _inherited.update(earlier.files)


def usage() -> Usage:
    names = {name.partition(".")[0] for name in [*sys.modules, *_sought]}
    names = {name for name in names if not name.startswith(MEASURE_PREFIX)}
    names -= {*sys.stdlib_module_names, "__main__", "eeginfo"}
    sources = {
        vars(module).get("__file__")
        for name, module in list(sys.modules.items())
        if name.partition(".")[0] in names and hasattr(module, "__dict__")
    }
    opened = {name for name in _opened if not _watched.isdisjoint(Path(name).parents)}
    own = (name for name in sources | opened if isinstance(name, str) and _is_users_own(name))
    return Usage(
        modules=sorted(name for name in names if not name.startswith("snakemake")),
        files=sorted({*map(_shortest, own), *_inherited}),
    )


def _note_open(event: str, arguments: tuple[object, ...]) -> None:
    match event, arguments:
        case "open", (str() | Path() as path, _, int() as flags):
            if not flags & (os.O_WRONLY | os.O_RDWR):
                _opened.add(os.path.abspath(path))  # noqa: PTH100 - it also drops each ..


def _is_users_own(path: str) -> bool:
    is_installed = not INSTALLED.isdisjoint(path.split(os.sep))  # noqa: PTH206 - thousands of paths
    return not is_installed and not path.startswith(NOT_THE_USERS)


def _shortest(path: str) -> str:
    """Relative inside the study's folder, so that a copy of the study looks at its own files."""
    return path.removeprefix(f"{Path.cwd()}{os.sep}")
