"""Complexity and integrated information in EEG. Arrays are samples x channels."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from eeginfo._moved import MovedModules

if TYPE_CHECKING:
    from eeginfo.notebook.functions import (
        bic_order,
        integrated_synergy,
        interaction_information,
        neural_complexity,
    )
    from eeginfo.symbolic.lempel_ziv import lempel_ziv

__all__ = [
    "bic_order",
    "integrated_synergy",
    "interaction_information",
    "lempel_ziv",
    "neural_complexity",
]
sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> object:
    """Loaded on first use, since NumPy, SciPy and numba take a second to import."""
    if name not in __all__:
        raise AttributeError(f"module 'eeginfo' has no attribute '{name}'")
    module = "symbolic.lempel_ziv" if name == "lempel_ziv" else "notebook.functions"
    return getattr(import_module(f"eeginfo.{module}"), name)


def __dir__() -> list[str]:
    return __all__
