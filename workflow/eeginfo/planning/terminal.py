"""What the user reads before and after Snakemake's own output."""

import math
import sys
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from eeginfo.contrast.layout import Layout
from eeginfo.errors import InputError, shorten
from eeginfo.jobs import take_problems
from eeginfo.planning.lock import lock_results
from eeginfo.planning.plan import Plan, draft_plan
from eeginfo.planning.shards import remember_shards
from eeginfo.tsv import read_tsv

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
        remember_shards(plan.results, name, plan.settings["shard_size"], study.shards)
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
        _say(f"\n{_effects_table(plan.results, Layout(**plan.contrast.layout))}")
    simulated = " (simulated data)" * any(study.simulated for study in plan.studies.values())
    _say(f"\nReport{simulated}: {plan.results / 'report.html'}")


def _effects_table(results: Path, layout: Layout) -> str:
    cells = {
        (row["measure"], row["variant"]): "NA"
        if math.isnan(row["estimate"])
        else "{estimate:5.2f} ({ci_low:5.2f}, {ci_high:5.2f}) n={n:.0f}".format(**row)
        for row in read_tsv(results / "contrast" / "effects.tsv")
        if row["estimator"] == "standard"
    }
    rows = [["", *layout.variants]]
    rows += [
        [name, *(cells[name, variant] for variant in layout.variants)] for name in layout.measures
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([f"Effect size and {layout.interval}, {layout.difference}:", *lines])


def _stale_files(folder: Path, targets: Sequence[str | Path]) -> list[str]:
    patterns = ["**/tables/table_*", "**/figures/figure_*", "*/ii.tsv", "*/*/graphs.npz"]
    present = {path for pattern in patterns for path in folder.glob(pattern)}
    stale = sorted(map(str, present - set(map(Path, targets))))
    return [f"these files do not come from the present settings: {shorten(stale)}."] * bool(stale)


def _warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        _say(f"Warning: {warning}")


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
