"""The `eeginfo` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from eeginfo import bundle
from eeginfo.errors import InputError
from eeginfo.planning.config_files import config_file_problems
from eeginfo.recordings.text import read_text

TEMPLATES = bundle.LIBRARY / "templates"
LOCAL_CONFIG = Path("config.yaml")
RUN_HELP = (
    "run the workflow in this folder; takes Snakemake's options, and by default uses all cores "
    "and config.yaml if there is one"
)


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    parser = argparse.ArgumentParser(
        prog="eeginfo", description="Complexity and integrated information in EEG."
    )
    parser.add_argument("--version", action="version", version=f"eeginfo {version('eeginfo')}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("run", help=RUN_HELP)
    init_parser = commands.add_parser("init", help="write a config and a sheet to fill in")
    init_parser.add_argument("folder", nargs="?", type=Path, default=Path())

    if arguments[:1] == ["run"]:
        return run(arguments[1:])
    return init(parser.parse_args(arguments).folder)


def run(options: list[str]) -> int:
    from snakemake.cli import parse_args  # slow to import

    _, parsed = parse_args(options)
    # With `=`, an option that takes a list cannot swallow a target that follows it.
    added = [f"--snakefile={bundle.SNAKEFILE}"]
    if parsed.cores is None and parsed.jobs is None:
        added.append("--cores=all")
    files = parsed.configfile or [file for file in [LOCAL_CONFIG] if file.is_file()]
    if problems := [problem for file in files for problem in config_file_problems(Path(file))]:
        print(InputError(problems).report(), file=sys.stderr)
        return 1
    if files:
        # The last --configfile wins, and everything after -- is a target.
        end = options.index("--") if "--" in options else len(options)
        options[end:end] = ["--configfile", *(str(_as_utf8(Path(file))) for file in files)]
    # Replacing this process lets Snakemake itself get Ctrl-C and a scheduler's signals.
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *added, *options])


def _as_utf8(config: Path) -> Path:
    """Snakemake reads only UTF-8, and Windows PowerShell writes UTF-16."""
    if b"\0" not in config.read_bytes():
        return config
    copy = Path(".snakemake", "utf8", *config.resolve().parts[1:])
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_text(read_text(config), encoding="utf-8")
    return copy


def init(folder: Path) -> int:
    templates = sorted(TEMPLATES.iterdir())
    if taken := [str(folder / file.name) for file in templates if (folder / file.name).exists()]:
        print(f"Nothing was written, to keep {' and '.join(taken)} as it is.", file=sys.stderr)
        return 1
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for template in templates:
            (folder / template.name).write_bytes(template.read_bytes())
    except OSError as error:
        print(f"Cannot write to {folder}: {error.strerror}.", file=sys.stderr)
        return 1
    print(
        f"Wrote {' and '.join(file.name for file in templates)} in {folder.resolve()}. List your "
        "recordings in the sheet, then run `eeginfo run` in that folder."
    )
    return 0
