"""Keep the import paths of earlier releases working, for scripts, measures and pickles."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType

MOVED = {
    "eeginfo.approximation": "eeginfo.core.approximation",
    "eeginfo.command.cli": "eeginfo.cli.__main__",
    "eeginfo.kernels": "eeginfo.core.kernels",
    "eeginfo.notebook.results": "eeginfo.api.results",
    "eeginfo.notebook.transformer": "eeginfo.api.transformer",
    "eeginfo.recordings.spectrum": "eeginfo.series.welch",
    "eeginfo.seeds": "eeginfo.core.seeds",
}
# Python imports a module's package first, so these exist as empty packages.
FORMER_PACKAGES = {"eeginfo.command", "eeginfo.notebook"}


class MovedModules(MetaPathFinder, Loader):
    """Answer an import of a former path with the module at its present path."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name in MOVED or name in FORMER_PACKAGES:
            return ModuleSpec(name, self, is_package=name in FORMER_PACKAGES)
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = import_module(MOVED[module.__name__])

    def get_code(self, name: str) -> CodeType:
        """Return the code that `python -m` runs for a former path."""
        source = f"import runpy; runpy.run_module({MOVED[name]!r}, run_name='__main__')"
        return compile(source, name, "exec")
