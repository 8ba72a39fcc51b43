"""Load a measure file's `compute`, keeping each folder's helper modules separate."""

import importlib.util
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType

from eeginfo.core import bundle
from eeginfo.core.usage import MEASURE_PREFIX, read_untracked, watch_files
from eeginfo.errors import InputError, Problem

Compute = Callable[..., object]
# A user's measure may not be thread-safe, and running it changes sys.path and sys.modules.
USER_MEASURE_LOCK = threading.RLock()


def load_compute(path: Path, function: str = "compute") -> Compute:
    """Run a measure file, and return its `compute`, or another of its functions.

    A user's `compute` runs in one thread at a time, and can import the modules in its folder.
    """
    if path.is_relative_to(bundle.LIBRARY):
        return getattr(_load_built_in(path), function)

    watch_files(path.parent, Path.cwd())
    helpers: dict[str, ModuleType] = {}
    with _helpers_importable(path.parent, helpers):
        module = _run_file(path)

    def compute(*arguments: object, **parameters: object) -> object:
        # The function's body may import helpers too.
        with USER_MEASURE_LOCK, _helpers_importable(path.parent, helpers):
            return getattr(module, function)(*arguments, **parameters)

    return compute


@cache
def _load_built_in(path: Path) -> ModuleType:
    return _run_file(path)


def _run_file(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"{MEASURE_PREFIX}{path.stem}", path)
    if spec is None or spec.loader is None:
        raise InputError(Problem("not_python", "this is not a Python file.", place=str(path)))
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        exec(compile(read_untracked(path), path, "exec"), vars(module))
    except ImportError as error:
        raise InputError(
            Problem(
                f"package_missing: {error.name}",
                f"{error}.",
                "Install the package, or name an environment in CONDA_ENV and run with `--sdm "
                "conda`.",
                place=str(path),
            )
        ) from error
    except SystemExit as error:
        raise InputError(
            Problem(
                "exits_on_import",
                "it ends the program as it is loaded.",
                'Put such lines under `if __name__ == "__main__":`.',
                place=str(path),
            )
        ) from error
    return module


@contextmanager
def _helpers_importable(folder: Path, helpers: dict[str, ModuleType]) -> Iterator[None]:
    """Make the modules in `folder` importable inside the block.

    Afterwards they move from `sys.modules` to `helpers`, until the next such block. So two folders
    can each have a helper of the same name.
    """
    before = set(sys.modules)
    dont_write_bytecode = sys.dont_write_bytecode
    sys.modules.update(helpers)
    sys.path.append(str(folder))  # last, so that a file named like a library does not hide it
    sys.dont_write_bytecode = True  # a .pyc file misses an edit of equal size within one second
    try:
        yield
    finally:
        sys.dont_write_bytecode = dont_write_bytecode
        sys.path.remove(str(folder))
        imported = set(sys.modules) - before
        top_level_helpers = {
            name
            for name in imported
            if "." not in name and _is_helper_in(folder, sys.modules[name])
        }
        for name in imported:
            if name.partition(".")[0] in top_level_helpers:
                helpers[name] = sys.modules.pop(name)


def _is_helper_in(folder: Path, module: ModuleType) -> bool:
    places = getattr(module, "__path__", None) or [getattr(module, "__file__", None) or ""]
    is_measure = getattr(module, "__name__", "").startswith(MEASURE_PREFIX)
    return not is_measure and any(Path(place).parent == folder for place in places)
