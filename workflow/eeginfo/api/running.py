"""Run a study from Python. Snakemake takes over its process, so it gets one of its own."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import yaml

from eeginfo.api.results import Results, load
from eeginfo.api.settings import as_config
from eeginfo.core.text import read_text
from eeginfo.errors import InputError
from eeginfo.planning.config import default_config
from eeginfo.planning.config_files import LOCAL_CONFIGS

LINES_SHOWN = 20


def run(
    folder: str | Path = ".", *, cores: int | None = None, quiet: bool = False, **settings: Any
) -> Results:
    """Run the study in a folder, as `eeginfo run` does there, and load its results.

    Parameters
    ----------
    folder
        It holds the study's `config.yaml`, if there is one. Relative paths start here.
    cores
        How many to use. By default, all.
    quiet
        Do not print the progress, the warnings and the verdicts.
    **settings
        Keys of the config, which win over the file's. Those of `contrast` may stand alone.

    Returns
    -------
    Results
        As from `load`.

    Raises
    ------
    InputError
        With every problem that stopped the run.

    Examples
    --------
    >>> folder = tempfile.mkdtemp()
    >>> results = run(folder, recordings="simulated", measures=["lz1"], quiet=True)
    >>> results.verdicts["measure"].unique().tolist()
    ['lz1']
    """
    folder, config = Path(folder).expanduser(), as_config(settings)
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}. Name the one with the study's config.yaml.")
    if cores is not None and not (isinstance(cores, int) and cores > 0):
        raise InputError(
            f"cores is {cores!r}. It must be a whole number from 1 up, or None for all."
        )
    files = [name for name in LOCAL_CONFIGS if (folder / name).is_file()][:1]
    with tempfile.TemporaryDirectory() as temporary:
        (changes := Path(temporary, "settings.json")).write_text(json.dumps(config))
        options = [f"--configfile={file}" for file in [*files, *([changes] if config else [])]]
        _run_command([*options, f"--cores={cores or 'all'}"], folder, quiet)
    stored = [yaml.safe_load(read_text(folder / name)[0].expandtabs(2)) for name in files]
    results = next(
        own["results"] for own in [config, *stored, default_config()] if "results" in own
    )
    return load(folder / Path(os.path.expandvars(str(results))).expanduser())


def _run_command(options: list[str], folder: Path, quiet: bool) -> None:
    command, lines = [sys.executable, "-m", "eeginfo.cli", "run", *options], []
    # Jupyter names a backend for figures that jobs cannot load.
    env = os.environ | {"PYTHONIOENCODING": "utf-8", "MPLBACKEND": "agg"}
    with subprocess.Popen(
        command,
        cwd=folder,
        env=env,
        encoding="utf-8",
        errors="replace",
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        try:
            for line in process.stdout or []:
                lines.append(line)
                if not quiet:
                    print(line, end="", flush=True)
        except KeyboardInterrupt:
            process.send_signal(signal.SIGINT)
            process.communicate()
            raise
    if process.returncode:
        ending = "".join(lines[-LINES_SHOWN:])
        raise InputError.reported_in("".join(lines)) or RuntimeError(f"The run failed:\n{ending}")
