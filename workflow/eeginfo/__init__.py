"""Complexity and integrated information in EEG. Arrays are samples x channels."""

import sys

# `python -m` puts the current folder first on the path, where a study's own statistics.py would be
# imported in place of Python's. This is the first code of the command that runs.
if sys.argv[:1] == ["-m"] and not sys.flags.safe_path:
    _started = sys.orig_argv[-len(sys.argv)].removeprefix("-m")
    if _started.startswith("eeginfo."):
        del sys.path[0]

from importlib import import_module
from typing import TYPE_CHECKING

from eeginfo._moved import MovedModules
from eeginfo._version import __version__ as __version__

if TYPE_CHECKING:
    from eeginfo.api.checks import check_measure
    from eeginfo.api.comparing import compare
    from eeginfo.api.computing import compute
    from eeginfo.api.functions import (
        bic_order,
        integrated_synergy,
        interaction_information,
        neural_complexity,
    )
    from eeginfo.api.preparing import prepare
    from eeginfo.api.results import load
    from eeginfo.api.running import run
    from eeginfo.api.transformer import MeasureTransformer
    from eeginfo.errors import InputError
    from eeginfo.symbolic.lempel_ziv import lempel_ziv

__all__ = [
    "InputError",
    "MeasureTransformer",
    "bic_order",
    "check_measure",
    "compare",
    "compute",
    "integrated_synergy",
    "interaction_information",
    "lempel_ziv",
    "load",
    "neural_complexity",
    "prepare",
    "run",
]
_MODULES = {
    "check_measure": "api.checks",
    "compare": "api.comparing",
    "compute": "api.computing",
    "lempel_ziv": "symbolic.lempel_ziv",
    "load": "api.results",
    "prepare": "api.preparing",
    "run": "api.running",
    "MeasureTransformer": "api.transformer",
    "InputError": "errors",
}
sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> object:
    """Load an export on first use, since NumPy, SciPy and numba take a second to import."""
    if name not in __all__:
        raise AttributeError(f"module 'eeginfo' has no attribute '{name}'")
    module = _MODULES.get(name, "api.functions")
    globals()[name] = getattr(import_module(f"eeginfo.{module}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
