"""Import paths of earlier releases that still work, and where their modules are now."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "eeginfo.approximation": "eeginfo.core.approximation",
    "eeginfo.cli": "eeginfo.command.cli",
    "eeginfo.kernels": "eeginfo.core.kernels",
    "eeginfo.recordings.spectrum": "eeginfo.series.welch",
    "eeginfo.seeds": "eeginfo.core.seeds",
}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
