"""Write the review's index, with the sheets of decisions that all its pages share."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import jinja2

from eeginfo.core.files import write_text
from eeginfo.errors import InputError
from eeginfo.recordings.quality.cohort import check_cohort
from eeginfo.recordings.report import Report
from eeginfo.report.review.data import Entry, RecordingStatus, Review
from eeginfo.report.review.files import (
    CODE_LENGTH,
    INDEX,
    PAGES,
    REPORT_TEMPLATES,
    TEMPLATES,
    as_plain,
    as_script,
    page_code,
)
from eeginfo.report.review.outliers import write_outliers
from eeginfo.report.review.outline import Outline
from eeginfo.report.review.sheets import path_from_sheet, sheets_of

VERDICTS: dict[RecordingStatus, str] = {
    "unusable": "it cannot be analysed",
    "dropped": "a decision drops it",
    "unused": "other files gave all the epochs that were asked for",
}
NOTHING_KEPT = "nothing of it was kept"
SUBJECT_INCOMPLETE = "another of the subject's recordings is left out"
CONDITION_MISSING = "the subject lacks one of the conditions"
WORST_FIRST: list[RecordingStatus] = ["unusable", "analysed", "unused", "dropped"]


def write_index(
    results: Path,
    outlines: Mapping[str, Outline],
    reports: Mapping[str, Sequence[Report]],
    entries: Sequence[Entry],
) -> None:
    """Write index.html, and delete the pages that it does not list.

    `reports` are those of each outline's sources, and `entries` are as `write_pages` gave them.
    """
    review = make_review(results, outlines, reports, entries)
    write_outliers(results)
    write_text(results / INDEX, _html(review))
    codes = {entry.code for entry in entries}
    for file in (results / PAGES).glob("*.js"):
        if re.fullmatch(f"[0-9a-f]{{{CODE_LENGTH}}}", file.stem) and file.stem not in codes:
            file.unlink()


def make_review(
    results: Path,
    outlines: Mapping[str, Outline],
    reports: Mapping[str, Sequence[Report]],
    entries: Sequence[Entry],
) -> Review:
    sheets = sheets_of(outlines)
    complete = []
    for study, outline in outlines.items():
        (sheet,) = (sheet for sheet in sheets if study in sheet.studies)
        outcomes = _outcomes(study, outline, reports[study])
        complete += [
            replace(
                _with_status(entry, outcomes[entry.code]),
                path=path_from_sheet(entry.path, sheet.path),
                group=outline.group_of.get(entry.subject, ""),
            )
            for entry in entries
            if entry.study == study
        ]
    complete.sort(key=_worst_first)
    made = _digest(as_script([complete, sheets]))
    return Review(_digest(str(results.resolve())), complete, sheets, made)


@dataclass(frozen=True)
class Outcome:
    """What became of one row of the sheet of recordings, once the whole cohort was checked."""

    report: Report
    is_analysed: bool


def _outcomes(study: str, outline: Outline, reports: Sequence[Report]) -> dict[str, list[Outcome]]:
    """Return the rows of each page, as a run that skips bad recordings would treat them."""
    try:
        kept, bad = check_cohort(reports, replace(outline.rules, skip=True))
    except InputError:  # a fault of the whole cohort, which the run and `eeginfo check` name
        kept, bad = [report for report in reports if report.has_usable_epochs], []
    analysed = {(report.cell, report.path) for report in kept}
    flagged = {(report.cell, report.path): report for report in bad}
    outcomes = defaultdict(list)
    for source, report in zip(outline.sources, reports, strict=True):
        row = report.cell, report.path
        is_analysed = row in analysed and report.has_usable_epochs
        shown = report if is_analysed or report.problems else flagged.get(row, report)
        outcomes[page_code(study, source)].append(Outcome(shown, is_analysed))
    return outcomes


def _with_status(entry: Entry, outcomes: Sequence[Outcome]) -> Entry:
    reports = [outcome.report for outcome in outcomes]
    problems = [str(problem) for report in reports for problem in report.problems]
    # A row about the whole subject may match another file, which `check_recordings` finds out.
    problems += [
        f"A row of `decisions` names {row.scope}, which the file lacks. Correct or delete it."
        for report in reports
        for row in report.unmatched
        if row.path
    ]
    notices = [notice for report in reports for notice in report.notes + report.hints]
    kinds = {problem.kind.partition(":")[0] for report in reports for problem in report.problems}
    status: RecordingStatus = "unusable"
    verdict = VERDICTS[status]
    if any(report.is_dropped_by_decision for report in reports):
        status, verdict = "dropped", VERDICTS["dropped"]
    elif any(outcome.is_analysed for outcome in outcomes):
        status, verdict = "analysed", ""
    elif entry.rejected and not entry.kept:
        verdict = NOTHING_KEPT
    elif kinds == {"no_recording"}:
        status, verdict = "unused", CONDITION_MISSING
    elif not problems:
        status = "unused"
        verdict = SUBJECT_INCOMPLETE if entry.kept else VERDICTS[status]
    return replace(
        entry,
        status=status,
        verdict=verdict,
        problems=list(dict.fromkeys(problems + entry.problems)),
        warnings=list(dict.fromkeys(notice.line() for notice in notices)),
    )


def _worst_first(entry: Entry) -> tuple[int, float, str]:
    """Order by the share of channels x epochs that was lost. The code breaks ties blindly."""
    kept = entry.kept / max(1, entry.kept + entry.rejected)
    good = 1 - len(entry.bad_channels) / max(1, entry.channels)
    return WORST_FIRST.index(entry.status), kept * good, entry.code


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]


def _html(review: Review) -> str:
    loader = jinja2.FileSystemLoader([TEMPLATES, REPORT_TEMPLATES])
    environment = jinja2.Environment(loader=loader, autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}  # keeps the keys' order
    return environment.get_template(INDEX.name).render(index=as_plain(review))
