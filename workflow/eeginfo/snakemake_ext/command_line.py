"""Snakemake's command line: its options, running it, and the settings that it was given."""

import argparse
import contextlib
import io
import os
import re
import runpy
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import MISSING, dataclass
from pathlib import Path
from typing import Any

from eeginfo.core.jobs import HIDE_TRACEBACKS
from eeginfo.errors import InputError
from eeginfo.snakemake_ext import compatibility

# The starts of the options with which Snakemake prints something that the user has asked for.
PRINTING_OPTIONS = (
    *("verbose", "quiet", "dryrun", "logger", "touch", "lint", "list", "summary", "detailed"),
    *("dag", "d3dag", "rulegraph", "filegraph", "print", "debug", "report", "archive", "unlock"),
    *("cleanup_", "delete_", "containerize", "conda_create", "conda_cleanup_envs", "generate_unit"),
)


@dataclass(frozen=True)
class Option:
    """An option's spellings, and how many values it takes, as argparse's `nargs`."""

    spellings: list[str]
    nargs: int | str | None


def known_options() -> list[Option]:
    if not compatibility.can_use(compatibility.COMMAND_LINE):
        return options_in_help()
    from snakemake.cli import get_argument_parser  # slow to import

    actions = get_argument_parser()._actions
    return [Option(list(a.option_strings), a.nargs) for a in actions if a.option_strings]


def options_in_help() -> list[Option]:
    """Read the options from `snakemake --help`, which needs none of Snakemake's private parts."""
    shown = subprocess.run(
        [sys.executable, "-P", "-m", "snakemake", "--help"],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "PYTHON_COLORS": "0"},
    )
    if shown.returncode:
        raise InputError(f"`snakemake --help` failed: {shown.stderr.strip()}")
    options = []
    # An entry is "  --cores N, -c N   Its help", or from Python 3.13 on "  --cores, -c N   ...".
    for entry in re.findall(r"^  (-\S+(?: \S+)*)", shown.stdout, re.M):
        variants = [variant.partition(" ") for variant in re.split(r", (?=-)", entry)]
        spellings = [spelling for spelling, _, _ in variants]
        options.append(Option(spellings, _nargs(placeholder=variants[-1][2])))
    return options


def _nargs(placeholder: str) -> int | str | None:
    """Invert argparse's notation: nothing, N, [N], [N ...], N [N ...] or N N."""
    is_optional = placeholder.startswith("[")
    if placeholder.endswith("...]"):
        return "*" if is_optional else "+"
    if is_optional:
        return "?"
    count = len(placeholder.split())
    return None if count == 1 else count


def run_snakemake(arguments: Sequence[str]) -> bool:
    """Run Snakemake, by default on all cores, and return whether it succeeded.

    It runs in this process, so that it gets Ctrl-C and a scheduler's signals itself.
    """
    if not compatibility.can_use(compatibility.COMMAND_LINE):
        return _run_as_module(arguments)
    from snakemake import cli

    _, parsed = _parse(arguments)
    defaults = []
    if parsed.cores is None and parsed.jobs is None:
        defaults.append("--cores=all")
    printing = [value for name, value in vars(parsed).items() if name.startswith(PRINTING_OPTIONS)]
    if not any(value and value is not MISSING for value in printing):
        defaults += _progress_options()
    sys.argv = ["snakemake", *defaults, *arguments]
    parser, parsed = _parse(sys.argv[1:])
    try:
        return bool(cli.args_to_api(parsed, parser))
    except Exception as error:
        cli.print_exception(error)
        return False


def _run_as_module(arguments: Sequence[str]) -> bool:
    """Run `python -m snakemake`. A profile cannot be read here, so it is left to set the cores."""
    given = {argument.partition("=")[0] for argument in arguments}
    has_cores = given & {"--cores", "--jobs", "--profile", "--workflow-profile"}
    defaults = [] if has_cores or os.environ.get("SNAKEMAKE_PROFILE") else ["--cores=all"]
    sys.argv = ["snakemake", *defaults, *arguments]
    try:
        runpy.run_module("snakemake", run_name="__main__")
    except SystemExit as stop:
        return not stop.code
    return True


def _parse(arguments: Sequence[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Parse the command line, together with any profile that it names."""
    from snakemake.cli import parse_args

    with contextlib.redirect_stderr(io.StringIO()) as messages:
        try:
            return parse_args(list(arguments))
        except SystemExit as stop:
            if stop.code:
                raise InputError(messages.getvalue().strip().splitlines()[-1]) from stop
            raise


def _progress_options() -> list[str]:
    """Return the options that replace Snakemake's output with the progress display, if it works."""
    if not compatibility.can_use(compatibility.PROGRESS):
        return []
    from eeginfo.snakemake_ext import progress

    progress.register()
    os.environ[HIDE_TRACEBACKS] = "1"
    return [f"--logger={progress.NAME}"]


def command_line_config(workflow: Any, config: dict[str, Any]) -> tuple[dict[str, Any], list[Path]]:
    """Return the values of --config, and the files of --configfile.

    If Snakemake does not expose them, assume that all of `config` came from --config.
    """
    try:
        return workflow.config_settings.config, workflow.config_settings.configfiles
    except AttributeError:
        return config, []


def runs_in_conda(workflow: Any) -> bool:
    return "conda" in map(str, workflow.deployment_settings.deployment_method)
