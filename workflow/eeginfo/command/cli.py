"""The `eeginfo` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from eeginfo.core import bundle
from eeginfo.errors import InputError
from eeginfo.planning.config_files import config_file_problems
from eeginfo.recordings.text import read_text

TEMPLATES = Path(__file__).with_name("templates")
LOCAL_CONFIG = Path("config.yaml")
RUN_HELP = (
    "run the workflow in this folder; takes Snakemake's options, and by default uses all cores "
    "and config.yaml if there is one"
)
CHECK_HELP = (
    "list each recording with its rate, length, channels and problems; takes --configfile and "
    "--config as `run` does, and computes nothing"
)


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    parser = argparse.ArgumentParser(
        prog="eeginfo", description="Complexity and integrated information in EEG."
    )
    parser.add_argument("--version", action="version", version=f"eeginfo {version('eeginfo')}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("run", help=RUN_HELP)
    commands.add_parser("check", help=CHECK_HELP)
    init_parser = commands.add_parser("init", help="write a config and a sheet to fill in")
    init_parser.add_argument("folder", nargs="?", type=Path, default=Path())

    if arguments[:1] == ["run"]:
        return run(arguments[1:])
    if arguments[:1] == ["check"] and not {"-h", "--help"} & set(arguments):
        return check(arguments[1:])
    return init(parser.parse_args(arguments).folder)


def run(options: list[str]) -> int:
    from snakemake.cli import parse_args  # slow to import

    options = _with_bundled_profile(options)
    _, parsed = parse_args(options)
    # With `=`, an option that takes a list cannot swallow a target that follows it.
    added = [f"--snakefile={bundle.SNAKEFILE}"]
    if parsed.cores is None and parsed.jobs is None:
        added.append("--cores=all")
    if files := _config_files(parsed):
        # The last --configfile wins, and everything after -- is a target.
        end = options.index("--") if "--" in options else len(options)
        options[end:end] = ["--configfile", *(str(_as_utf8(file)) for file in files)]
    # Replacing this process lets Snakemake itself get Ctrl-C and a scheduler's signals.
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *added, *options])


def check(options: list[str]) -> int:
    import yaml
    from snakemake.cli import parse_args, parse_config  # slow to import

    from eeginfo.command.checking import check_plan
    from eeginfo.command.plan import draft_plan
    from eeginfo.planning.config import merge

    _, parsed = parse_args(options)
    # `eeginfo check my.yaml` can mean only one thing.
    parsed.configfile = [*(parsed.configfile or []), *(parsed.targets or [])]
    config: dict[str, object] = {}
    for file in _config_files(parsed):
        config = merge(config, yaml.safe_load(read_text(file)[0].expandtabs(2)))
    if parsed.directory:
        os.chdir(parsed.directory)
    return 0 if check_plan(*draft_plan(merge(config, parse_config(parsed.config)), [])) else 1


def _with_bundled_profile(options: list[str]) -> list[str]:
    """`--profile slurm` means the one that comes with eeginfo, unless the user has their own."""
    own = [Path("slurm"), Path.home() / ".config/snakemake/slurm", Path("/etc/xdg/snakemake/slurm")]
    if any(map(Path.is_dir, own)):
        return options
    bundled = str(bundle.ROOT / "profiles" / "slurm")
    changed = list(options)
    for index, option in enumerate(options):
        if option == "--profile=slurm":
            changed[index] = f"--profile={bundled}"
        elif options[index : index + 2] == ["--profile", "slurm"]:
            changed[index + 1] = bundled
    return changed


def _config_files(parsed: argparse.Namespace) -> list[Path]:
    files = list(map(Path, parsed.configfile or [])) or list(filter(Path.is_file, [LOCAL_CONFIG]))
    if problems := [problem for file in files for problem in config_file_problems(file)]:
        sys.exit(InputError(problems).report())
    return files


def _as_utf8(config: Path) -> Path:
    """Snakemake reads only UTF-8, while Windows also writes UTF-16 and code pages."""
    if config.read_bytes().decode("utf-8-sig", errors="replace") == read_text(config)[0]:
        return config
    copy = Path(".snakemake", "utf8", *config.resolve().parts[1:])
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_text(read_text(config)[0], encoding="utf-8")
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
        "recordings in the sheet, then run `eeginfo check` and `eeginfo run` in that folder."
    )
    return 0
