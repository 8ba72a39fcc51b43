"""Run a study from Python, in a subprocess because Snakemake takes over the process it runs in."""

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
from eeginfo.core.jobs import PROBLEMS_FOR_CALLER
from eeginfo.core.plain import as_plain
from eeginfo.core.records import read_records
from eeginfo.core.text import read_text
from eeginfo.errors import InputError, Problem
from eeginfo.planning.config import default_config
from eeginfo.planning.config_files import LOCAL_CONFIGS

ERROR_LINES_SHOWN = 20


def run(
    folder: str | Path = ".", *, cores: int | None = None, quiet: bool = False, **settings: Any
) -> Results:
    """Run the study in a folder, as `eeginfo run` does there, and load its results.

    Parameters
    ----------
    folder
        The study's folder, with its `config.yaml` if it has one. Relative paths start here.
    cores
        The number of cores to use. By default, all.
    quiet
        Do not print the progress, the run's warnings and the verdicts. A table that is left from
        other settings still raises a `MeasureWarning`.
    **settings
        Keys of the config, which override the file's. Keys of `contrast` need not be nested.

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
    folder = Path(folder).expanduser()
    overrides = as_config(settings)
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}. Name the one with the study's config.yaml.")
    cores = as_plain(cores)
    if cores is not None and not (type(cores) is int and cores > 0):
        raise InputError(
            f"cores is {cores!r}. It must be a whole number from 1 up, or None for all."
        )
    files = [name for name in LOCAL_CONFIGS if (folder / name).is_file()][:1]
    options = [f"--configfile={file}" for file in files]
    with tempfile.TemporaryDirectory() as temporary:
        if overrides:
            overrides_file = Path(temporary, "settings.json")
            overrides_file.write_text(json.dumps(overrides))
            options.append(f"--configfile={overrides_file}")
        problems_file = Path(temporary, "problems.json")
        _run_command([*options, f"--cores={cores or 'all'}"], folder, quiet, problems_file)
    stored = [yaml.safe_load(read_text(folder / name)[0].expandtabs(2)) for name in files]
    by_precedence = [overrides, *stored, default_config()]
    results = next(config["results"] for config in by_precedence if "results" in config)
    return load(folder / Path(os.path.expandvars(str(results))).expanduser())


def _run_command(options: list[str], folder: Path, quiet: bool, problems_file: Path) -> None:
    command = [sys.executable, "-P", "-m", "eeginfo.cli", "run", *options]
    lines = []
    # Jupyter sets MPLBACKEND to a backend that the jobs cannot load.
    env = os.environ | {"PYTHONIOENCODING": "utf-8", "MPLBACKEND": "agg"}
    env[PROBLEMS_FOR_CALLER] = str(problems_file)
    if "PYTHONPATH" in env:  # an empty or relative entry would come to mean the study's folder
        entries = filter(None, env["PYTHONPATH"].split(os.pathsep))
        env["PYTHONPATH"] = os.pathsep.join(str(Path(entry).absolute()) for entry in entries)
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
        if problems_file.exists():
            raise InputError(read_records(Problem, [problems_file]))
        ending = "".join(lines[-ERROR_LINES_SHOWN:])
        raise RuntimeError(f"The run failed:\n{ending}")
