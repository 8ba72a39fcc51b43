"""What the user reads before and after Snakemake's own output."""

import sys
from collections.abc import Sequence
from pathlib import Path

from snakemake.settings.types import ConfigSettings

from eeginfo.command.lock import lock_results
from eeginfo.command.options import dropped_options
from eeginfo.command.plan import Plan, draft_plan
from eeginfo.core.jobs import take_problems
from eeginfo.errors import InputError, shorten
from eeginfo.planning.coercion import with_typed_parameters
from eeginfo.planning.config import Config
from eeginfo.planning.shards import remember_shards

MAX_WARNINGS_SHOWN = 20
MAX_FILES_SHOWN = 12


def plan_or_exit(config: Config, given: ConfigSettings) -> Plan:
    """`given` is what Snakemake took from its command line."""
    plan, problems = draft_plan(with_typed_parameters(config, given.config), given.configfiles)
    problems += dropped_options(sys.argv)
    if problems:
        _warn(plan.warnings)
        _say(InputError(problems).report())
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
    _warn(plan.warnings)


def announce_failure(plan: Plan) -> None:
    if problems := take_problems(plan.results / "logs"):
        _say(f"\n{InputError(problems).report()}\n")


def announce_stale(plan: Plan, stale: Sequence[Path]) -> None:
    if stale:
        names = shorten([str(file.relative_to(plan.results)) for file in stale], MAX_FILES_SHOWN)
        _say(
            f"Warning: these files in {plan.results} do not come from the present inputs, "
            f"settings and software: {names}. A whole run renews those that it still makes; "
            "delete the others."
        )


def announce_success(plan: Plan, stale: Sequence[Path]) -> None:
    """Only a fresh report vouches for the warnings and effects that go into it."""
    _warn(plan.warnings)
    report = plan.results / "report.html"
    if report in stale or not report.exists():
        announce_stale(plan, stale)
        _say(f"The results are in {plan.results}.")
        return
    for name in plan.studies:
        notices = plan.results / name / "warnings.txt"
        warnings = notices.read_text(encoding="utf-8").splitlines()
        if len(warnings) > MAX_WARNINGS_SHOWN:
            hidden = len(warnings) - MAX_WARNINGS_SHOWN
            warnings = [*warnings[:MAX_WARNINGS_SHOWN], f"{hidden} more are in {notices}."]
        _warn(warnings)
    announce_stale(plan, stale)
    if plan.contrast:
        from eeginfo.contrast.report.summary import effects_summary  # pandas is slow to import

        _say(f"\n{effects_summary(plan.results, plan.contrast.layout)}")
    simulated = any(study.simulated for study in plan.studies.values())
    title = "Report (simulated data)" if simulated else "Report"
    _say(f"\n{title}: {report}")


def _warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        _say(f"Warning: {warning}")


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
