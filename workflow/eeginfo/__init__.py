"""Complexity and integrated information in EEG. Arrays are samples x channels."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from eeginfo._moved import MovedModules

if TYPE_CHECKING:
    from eeginfo.gaussian.complexity import neural_complexity
    from eeginfo.gaussian.interaction import interaction_information
    from eeginfo.gaussian.order import bic_order
    from eeginfo.gaussian.synergy import integrated_synergy
    from eeginfo.symbolic.lempel_ziv import lempel_ziv

__all__ = [
    "bic_order",
    "integrated_synergy",
    "interaction_information",
    "lempel_ziv",
    "neural_complexity",
]
# Loaded on first use, since NumPy, SciPy and numba take a second to import.
_MODULES = {
    "bic_order": "gaussian.order",
    "integrated_synergy": "gaussian.synergy",
    "interaction_information": "gaussian.interaction",
    "lempel_ziv": "symbolic.lempel_ziv",
    "neural_complexity": "gaussian.complexity",
}
sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'eeginfo' has no attribute '{name}'")
    return getattr(import_module(f"eeginfo.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
