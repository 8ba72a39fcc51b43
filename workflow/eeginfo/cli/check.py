"""`eeginfo check`: open every recording of a plan, and say what a run would find."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

from rich.console import Console
from rich.progress import track

from eeginfo.core.duplicate_errors import kind_of, one_of_each
from eeginfo.core.names import aligned
from eeginfo.core.notices import gathered, one_line_a_kind
from eeginfo.errors import InputError, shorten
from eeginfo.planning.study import StudyPlan
from eeginfo.recordings.cleaning.fitting import fit_cleanings
from eeginfo.recordings.pooling import prepare_sources
from eeginfo.recordings.quality.cohort import SKIP_HINT, check_cohort
from eeginfo.recordings.quality.losses import kept_lines, loss_warnings, sides_of
from eeginfo.recordings.quality.notices import copy_warnings
from eeginfo.recordings.quality.stated import differences
from eeginfo.recordings.report import Report
from eeginfo.studies.plan import Plan

HEADER = [
    "Subject",
    "Condition",
    "File",
    "Hz",
    "Seconds",
    "Channels",
    "Epochs",
    "Samples",
    "From",
    "Problem",
]
MOST_MONTAGES = 3


def check_plan(plan: Plan, problems: list[str]) -> bool:
    """Print a table of each study's recordings. True if a run could start."""
    problems = one_of_each(problems)
    for line in one_line_a_kind(plan.warnings):
        print(f"Warning: {line}")
    for name, study in plan.studies.items():
        print(f"\n{name}: {len(study.cohort)} recordings")
        print("".join(f"Column {text}\n" for text in study.covariate_descriptions), end="")
        if study.origin in ("simulated", "download"):
            print(f"  They are {'simulated' if study.simulated else 'downloaded'} by the run.")
        elif study.cohort:
            problems += _check_study(study)
    print(f"\n{InputError(problems).report()}" if problems else "\nNothing would stop a run.")
    return not problems


def _check_study(study: StudyPlan) -> list[str]:
    reports, stopping = _reports(study), []
    try:
        kept, bad = check_cohort(reports, study.cohort_rules)
    except InputError as error:
        kept, stopping = [report for report in reports if not report.problems], error.problems
        bad = [report for report in reports if report.problems]
    faults = _files_by_kind((r.path, text) for r in bad for text in r.problems)
    marks = {kind: _letter(index) for index, kind in enumerate(faults)}
    flagged = {(r.subject, r.condition, r.path): r for r in bad}
    rows = [_row(flagged.get((r.subject, r.condition, r.path), r), marks) for r in reports]
    print(
        "\n".join(
            aligned([HEADER if bad else HEADER[:-1], *(r[: None if bad else -1] for r in rows)])
        )
    )

    cells = {(report.subject, report.condition) for report in kept}
    if study.cohort_rules.conditions:
        print("", *kept_lines(sides_of(reports, cells, study.group_of)), sep="\n")
    print("", *_montages(reports), sep="\n")
    noted = ((report.path, notice) for report in reports for notice in report.notes + report.hints)
    asked = study.preparation.max_windows if study.preparation.has_epochs else 1
    notices = loss_warnings(reports, cells, study.group_of, asked) + copy_warnings(reports)
    notices += [*differences([r for r in reports if r.channels]), *gathered(noted)]
    for line in one_line_a_kind(notices):
        print(f"Warning: {line}")
    counted = [f"{marks[kind]}, {_with_count(files)}" for kind, files in faults.items()]
    if not stopping:
        print("".join(f"Dropped for problem {text}\n" for text in counted), end="")
        return []
    own = {text for report in bad for text in report.problems}
    others = [text.removesuffix(f"\n    {SKIP_HINT}") for text in stopping]
    others = [text for text in others if not any(text.endswith(known) for known in own)]
    if counted and any(SKIP_HINT in text for text in stopping):
        counted[-1] += f"\n    {SKIP_HINT}"
    return one_of_each(others) + counted


def _reports(study: StudyPlan) -> list[Report]:
    subjects = [list(own) for _, own in groupby(study.cohort, lambda source: source.subject)]
    console = Console(stderr=True)
    reports: list[Report] = []
    quiet = not console.is_terminal
    for sources in track(subjects, "Opening", console=console, transient=True, disable=quiet):
        cleanings = {c.subject: c for c, _ in fit_cleanings(sources, study.preparation)}
        reports += prepare_sources(sources, study.preparation, cleanings, writer=None)
    return reports


def _files_by_kind(messages: Iterable[tuple[str, str]]) -> dict[str, dict[str, str]]:
    """For each kind, each file's first message."""
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    for path, text in messages:
        kinds[kind_of(f"file: {text}")].setdefault(path, text)
    return kinds


def _with_count(files: dict[str, str]) -> str:
    names, texts = [Path(path).name for path in files], list(files.values())
    if len(files) == 1:
        return f"{names[0]}: {texts[0]}"
    example = f", as in {names[0]}" if len(set(texts)) > 1 else f" ({shorten(names, 2)})"
    return f"{len(files)} files{example}: {texts[0]}"


def _letter(index: int) -> str:
    return chr(ord("A") + index) if index < 26 else str(index + 1)


def _row(report: Report, marks: dict[str, str]) -> list[str]:
    cells = [""] * 6
    if report.channels:
        cells[:3] = f"{report.recorded_sfreq:g}", f"{report.seconds:g}", str(len(report.channels))
    if report.starts:
        cells[3] = f"{report.windows} of {len(report.starts)}"
    if report.windows:
        cells[4:] = str(report.samples), f"{report.start:g} s"
    problems = dict.fromkeys(marks.get(kind_of(f"file: {text}"), "") for text in report.problems)
    return [report.subject, report.condition, Path(report.path).name, *cells, " ".join(problems)]


def _montages(reports: Sequence[Report]) -> list[str]:
    lines: dict[str, Counter[str]] = defaultdict(Counter)
    for report in reports:
        same = report.reference and sorted(report.reference) == sorted(report.channels)
        lines["Channels"][", ".join(report.channels)] += 1
        lines["Reference"]["their mean" if same else ", ".join(report.reference)] += 1
        lines["Left out"][", ".join(report.left_out)] += 1
    shown = []
    for name, counts in lines.items():
        del counts[""]
        for text, count in counts.most_common(MOST_MONTAGES):
            shown.append(f"{name}{f' in {count} files' if count < len(reports) else ''}: {text}")
        if len(counts) > MOST_MONTAGES:
            shown.append(f"{name} in the other files: {len(counts) - MOST_MONTAGES} further lists")
    return shown
