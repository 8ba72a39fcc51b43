"""What the user reads before and after Snakemake's own output."""

import sys
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from eeginfo.command.lock import lock_results
from eeginfo.command.plan import Plan, draft_plan
from eeginfo.core.jobs import take_problems
from eeginfo.errors import InputError, shorten
from eeginfo.planning.shards import remember_shards

MAX_WARNINGS_SHOWN = 20


def plan_or_exit(config: Mapping[str, Any], config_files: Sequence[str | Path]) -> Plan:
    plan, problems = draft_plan(config, config_files)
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


def announce_success(plan: Plan, targets: Sequence[str | Path], asked: Collection[str]) -> None:
    """`asked` is what the command named. Only a whole run is sure to have fresh summaries."""
    _warn(plan.warnings)
    if asked and "all" not in asked:
        _say(f"The results are in {plan.results}.")
        return
    for name in plan.studies:
        notices = plan.results / name / "warnings.txt"
        warnings = notices.read_text(encoding="utf-8").splitlines() if notices.exists() else []
        if len(warnings) > MAX_WARNINGS_SHOWN:
            hidden = len(warnings) - MAX_WARNINGS_SHOWN
            warnings = [*warnings[:MAX_WARNINGS_SHOWN], f"{hidden} more are in {notices}."]
        _warn(warnings + _stale_files(plan.results / name, targets))
    if plan.contrast:
        from eeginfo.contrast.report.summary import effects_summary  # pandas is slow to import

        _say(f"\n{effects_summary(plan.results, plan.contrast.layout)}")
    simulated = any(study.simulated for study in plan.studies.values())
    title = "Report (simulated data)" if simulated else "Report"
    _say(f"\n{title}: {plan.results / 'report.html'}")


def _stale_files(folder: Path, targets: Sequence[str | Path]) -> list[str]:
    patterns = ["**/tables/table_*", "**/figures/figure_*", "*/ii.tsv", "*/*/graphs.npz"]
    present = {path for pattern in patterns for path in folder.glob(pattern)}
    stale = sorted(map(str, present - set(map(Path, targets))))
    if not stale:
        return []
    return [f"these files do not come from the present settings: {shorten(stale)}."]


def _warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        _say(f"Warning: {warning}")


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
