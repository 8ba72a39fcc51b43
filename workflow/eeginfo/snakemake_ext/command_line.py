"""Snakemake's own command line, called in this process."""

import argparse
import contextlib
import io
import os
import sys
from collections.abc import Sequence

from eeginfo.core.jobs import CALM
from eeginfo.errors import InputError
from eeginfo.snakemake_ext import compatibility


def known_options() -> list[argparse.Action]:
    compatibility.insist_on(compatibility.COMMAND_LINE)
    from snakemake.cli import get_argument_parser  # slow to import

    return [action for action in get_argument_parser()._actions if action.option_strings]


def parse(arguments: Sequence[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """The command line together with any profile."""
    from snakemake.cli import parse_args

    with contextlib.redirect_stderr(io.StringIO()) as said:
        try:
            return parse_args(list(arguments))
        except SystemExit as stop:
            if stop.code:
                raise InputError(said.getvalue().strip().splitlines()[-1]) from stop
            raise


def progress_options() -> list[str]:
    """Those that put one progress display in the place of Snakemake's output, if that can be."""
    if compatibility.missing(compatibility.PROGRESS):
        return []
    from eeginfo.snakemake_ext import progress

    progress.register()
    os.environ[CALM] = "1"
    return [f"--logger={progress.NAME}"]


def execute(arguments: Sequence[str]) -> bool:
    """In this process, Snakemake itself gets Ctrl-C and a scheduler's signals."""
    from snakemake import cli

    sys.argv = ["snakemake", *arguments]
    parser, parsed = parse(arguments)
    try:
        return bool(cli.args_to_api(parsed, parser))
    except Exception as error:
        cli.print_exception(error)
        return False
