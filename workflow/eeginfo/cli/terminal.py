"""What the user reads before and after Snakemake's own output."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from eeginfo.cli.failures import causes
from eeginfo.cli.lock import lock_results
from eeginfo.cli.options import dropped_options
from eeginfo.core.duplicate_errors import one_of_each
from eeginfo.core.jobs import take_problems
from eeginfo.core.notices import Notice, one_line_a_kind
from eeginfo.core.records import read_records
from eeginfo.errors import InputError, shorten
from eeginfo.planning.coercion import with_typed_parameters
from eeginfo.planning.config import Config
from eeginfo.planning.shards import remember_shards
from eeginfo.studies.plan import Plan, draft_plan

if TYPE_CHECKING:
    from eeginfo.snakemake_ext.progress import LogHandler

MAX_WARNINGS_SHOWN, MAX_KINDS_SHOWN = 20, 8
MAX_FILES_SHOWN = 12


def plan_or_exit(config: Config, given: Config, files: Sequence[Path]) -> Plan:
    """`given` and `files` are what Snakemake took from its command line."""
    plan, problems = draft_plan(with_typed_parameters(config, given), files)
    problems += dropped_options(sys.argv)
    if problems:
        _warn(plan.warnings)
        _say(_report(problems))
        sys.exit(1)
    return plan


def announce_start(plan: Plan) -> None:
    try:
        lock_results(plan.results)
    except InputError as error:
        _say(error.report())
        sys.exit(1)
    for name, study in plan.studies.items():
        remember_shards(plan.results, name, plan.run.shard_size, study.shards)
    take_problems(plan.results / "logs")  # those of a run that was killed
    if not _display():
        _warn(plan.warnings)


def announce_failure(plan: Plan, logs: Sequence[str]) -> None:
    problems, display = take_problems(plan.results / "logs"), _display()
    if not display:
        if problems:
            _say(f"\n{_report(problems)}\n")
        return
    failures = display.end()
    _warn(plan.warnings)
    _say(f"\n{_report(problems + causes(failures, bool(problems)))}")
    _say(f"What is finished is kept, and the same command goes on from there. Log: {logs[0]}")


def announce_idle(plan: Plan, stale: Sequence[Path]) -> None:
    announce_stale(plan, stale)
    if _display():
        report = plan.results / "report.html"
        is_fresh = report.exists() and report not in stale
        _say("Nothing to be done." + (f" The report is up to date: {report}" if is_fresh else ""))


def announce_stale(plan: Plan, stale: Sequence[Path]) -> None:
    if stale:
        names = shorten([str(file.relative_to(plan.results)) for file in stale], MAX_FILES_SHOWN)
        _say(
            f"Warning: these files in {plan.results} do not come from the present inputs, "
            f"settings and software: {names}. A whole run renews those that it still makes; "
            "delete the others."
        )


def announce_success(plan: Plan, stale: Sequence[Path], logs: Sequence[str]) -> None:
    """Only a fresh report vouches for the warnings and findings that go into it."""
    if display := _display():
        display.end()
    _warn(plan.warnings)
    report = plan.results / "report.html"
    if report in stale or not report.exists():
        announce_stale(plan, stale)
        _say(f"The results are in {plan.results}.")
        return
    for name in plan.studies:
        folder = plan.results / name
        _warn(read_records(Notice, [folder / "warnings.json"]), folder / "warnings.txt")
    announce_stale(plan, stale)
    _say("\n" + (plan.results / "summary.txt").read_text(encoding="utf-8"))
    if display and logs:
        _say(f"Log: {os.path.relpath(logs[0])}")
    simulated = any(study.simulated for study in plan.studies.values())
    _say(f"{'Report (simulated data)' if simulated else 'Report'}: {report}")


def _display() -> "LogHandler | None":
    """Plain Snakemake has none, and does not import it."""
    progress = sys.modules.get("eeginfo.snakemake_ext.progress")
    return progress.LogHandler.active if progress else None


def _report(problems: Sequence[str]) -> str:
    return InputError(one_of_each(problems) if _display() else problems).report()


def _warn(notices: Sequence[Notice], file: Path | None = None) -> None:
    """`file` has them all."""
    warnings, most = [notice.line() for notice in notices], MAX_WARNINGS_SHOWN
    if _display():
        warnings, most = one_line_a_kind(notices), MAX_KINDS_SHOWN
    if file and len(warnings) > most:
        warnings = [*warnings[:most], f"{len(warnings) - most} more are in {file}."]
    for warning in warnings:
        _say(f"Warning: {warning}")


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
