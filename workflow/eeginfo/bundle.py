"""Where the workflow's files are: around the library in a checkout, inside it in a wheel."""

import os
from pathlib import Path

LIBRARY = Path(__file__).resolve().parent
IN_WHEEL = (LIBRARY / "bundled").is_dir()
ROOT = LIBRARY / "bundled" if IN_WHEEL else LIBRARY.parents[1]

SNAKEFILE = ROOT / "Snakefile"
DEFAULTS = ROOT / "config" / "config.yaml"
SCHEMA = ROOT / "workflow" / "schemas" / "config.schema.yaml"
SCRIPTS = ROOT / "workflow" / "scripts"
ENVS = ROOT / "envs"


def share_library_with_jobs() -> None:
    """Make jobs import this checkout's library, even where another eeginfo is installed."""
    if not IN_WHEEL:
        folders = [str(LIBRARY.parent), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
