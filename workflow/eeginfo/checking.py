"""`eeginfo check`: open every recording of a plan, and say what a run would find."""

from eeginfo.errors import InputError
from eeginfo.planning.plan import Plan
from eeginfo.planning.study import StudyPlan
from eeginfo.recordings.cohort import Report, check_cohort
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.source import Preparation


def check_plan(plan: Plan, problems: list[str]) -> bool:
    """Print one entry per recording. True if a run could start."""
    problems = list(problems)
    for warning in plan.warnings:
        print(f"Warning: {warning}")
    for name, study in plan.studies.items():
        print(f"\n{name}: {len(study.cohort)} recordings")
        if study.origin in ("simulated", "download"):
            print(f"  They are {'simulated' if study.simulated else 'downloaded'} by the run.")
        elif study.cohort:
            problems += _check_study(study)
    print(f"\n{InputError(problems).report()}" if problems else "\nNothing would stop a run.")
    return not problems


def _check_study(study: StudyPlan) -> list[str]:
    preparation, reports = Preparation(**study.preparation), []
    for source in study.cohort:
        reports.append(stream_segments(source, preparation, keep=None))
        print(_entry(reports[-1], study.name), flush=True)
    try:
        check_cohort(reports, **study.cohort_rules)
    except InputError as error:
        return error.problems
    return []


def _entry(report: Report, study: str) -> str:
    condition = f", {report['condition']}" if study == "contrast" else ""
    lines = [f"  {report['subject']}{condition}: {report['path']}"]
    if "recorded_sfreq" in report:
        lines.append(f"{report['recorded_sfreq']:g} Hz, {report['seconds']:g} s")
    if report.get("windows"):
        windows = f"{report['windows']} x " if study == "triplets" else ""
        lines[-1] += f"; uses {windows}{report['samples']} samples from {report['start']:g} s"
    if report["channels"]:
        lines.append(f"{len(report['channels'])} channels: {', '.join(report['channels'])}")
    lines += [f"Warning: {note}" for note in report["notes"]]
    lines += [f"Problem: {problem}" for problem in report["problems"]]
    return "\n      ".join(lines)
