"""Where the workflow's files are: around the library in a checkout, inside it in a wheel."""

import os
import shlex
import sys
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[1]
IN_WHEEL = (LIBRARY / "bundled").is_dir()
ROOT = LIBRARY / "bundled" if IN_WHEEL else LIBRARY.parents[1]

SNAKEFILE = ROOT / "Snakefile"
RULES = ROOT / "workflow" / "rules"
SCRIPTS = ROOT / "workflow" / "scripts"
DEFAULTS = ROOT / "config" / "config.yaml"
SCHEMA = ROOT / "workflow" / "schemas" / "config.schema.yaml"
ENVS = ROOT / "envs"


def share_installation_with_jobs() -> None:
    """Make jobs use this Python and this library, even where another eeginfo is installed."""
    if not IN_WHEEL:
        _prepend("PYTHONPATH", LIBRARY.parent)
    # Snakemake puts the interpreter's path into a shell command without quotes.
    if os.name == "posix" and shlex.quote(sys.executable) != sys.executable:
        _prepend("PATH", Path(sys.executable).parent)
        sys.executable = Path(sys.executable).name


def _prepend(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))
