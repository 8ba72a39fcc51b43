"""What the user reads before and after Snakemake's own output."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eeginfo.errors import InputError, shorten
from eeginfo.jobs import take_problems
from eeginfo.planning.plan import Plan, make_plan

MAX_WARNINGS_SHOWN = 20


def plan_or_exit(config: Mapping[str, Any], config_files: Sequence[str | Path]) -> Plan:
    try:
        return make_plan(config, config_files)
    except InputError as error:
        _say(error.report())
        sys.exit(1)


def announce_start(plan: Plan) -> None:
    take_problems(plan.results / "logs")  # those of a run that was killed
    _warn(plan.warnings)


def announce_failure(plan: Plan) -> None:
    if problems := take_problems(plan.results / "logs"):
        _say(f"\n{InputError(problems).report()}\n")


def announce_success(plan: Plan, targets: Sequence[str | Path]) -> None:
    folder = plan.results / "contrast"
    notices = folder / "warnings.txt"
    warnings = notices.read_text(encoding="utf-8").splitlines() if notices.exists() else []
    if len(warnings) > MAX_WARNINGS_SHOWN:
        hidden = len(warnings) - MAX_WARNINGS_SHOWN
        warnings = [*warnings[:MAX_WARNINGS_SHOWN], f"{hidden} more warnings are in {notices}."]

    exhibits = [*folder.glob("**/tables/table_*"), *folder.glob("figures/figure_*")]
    if stale := sorted(set(exhibits) - set(map(Path, targets))):
        names = shorten([str(path) for path in stale])
        warnings.append(f"these files do not come from the present settings: {names}.")
    _warn(plan.warnings + warnings)
    simulated = " They come from simulated data." if plan.contrast.origin == "simulated" else ""
    _say(f"The results are in {folder}.{simulated}")


def _warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        _say(f"Warning: {warning}")


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
