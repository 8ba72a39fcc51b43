"""`eeginfo check`: open every recording of a plan, and say what a run would find."""

from itertools import groupby

from eeginfo.command.plan import Plan
from eeginfo.errors import InputError
from eeginfo.planning.study import StudyPlan
from eeginfo.recordings.cleaned.fitting import fit_cleanings
from eeginfo.recordings.cohort import check_cohort
from eeginfo.recordings.pooling import prepare_sources
from eeginfo.recordings.report import Report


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
    reports = []
    for _, own in groupby(study.cohort, lambda source: source.subject):
        sources = list(own)
        cleanings = {c.subject: c for c, _ in fit_cleanings(sources, study.preparation)}
        for report in prepare_sources(sources, study.preparation, cleanings, writer=None):
            reports.append(report)
            print(_entry(report, study), flush=True)
    try:
        _, dropped = check_cohort(reports, study.cohort_rules)
    except InputError as error:
        return error.problems
    for report in dropped:
        print(f"  Dropped: {report.path} of subject {report.subject}: {' '.join(report.problems)}")
    return []


def _entry(report: Report, study: StudyPlan) -> str:
    condition = f", {report.condition}" if study.cohort_rules.conditions else ""
    lines = [f"  {report.subject}{condition}: {report.path}"]
    if report.channels:
        lines.append(f"{report.recorded_sfreq:g} Hz, {report.seconds:g} s")
        if report.windows:
            windows = f"{report.windows} x " if study.preparation.max_windows > 1 else ""
            lines[-1] += f"; uses {windows}{report.samples} samples from {report.start:g} s"
        if rejected := len(report.starts) - report.windows:
            lines[-1] += f"; rejects {rejected} of {len(report.starts)} epochs"
        lines.append(f"{len(report.channels)} channels: {', '.join(report.channels)}")
        if report.reference:
            same = sorted(report.reference) == sorted(report.channels)
            lines.append(f"Reference: {'their mean' if same else ', '.join(report.reference)}")
        if report.left_out:
            lines.append(f"Left out: {', '.join(report.left_out)}")
    lines += [f"Warning: {note}" for note in report.notes + report.hints]
    lines += [f"Problem: {problem}" for problem in report.problems]
    return "\n      ".join(lines)
