"""Build the section's opening and the terminal's summary, from the same sentences and rows."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from eeginfo.core.names import align_columns, capitalised
from eeginfo.inference.comparison import Comparison
from eeginfo.inference.confounds.report import acquisition_table
from eeginfo.publishing.report_elements import Answer, as_download, counted, make_picture, p_text
from eeginfo.publishing.tsv import where
from eeginfo.recordings.quality.attrition import DataCounts
from eeginfo.stats.verdicts import DIRECTIONAL, DOUBTFUL
from eeginfo.studies.networks.case_results import FINDINGS, CaseResults
from eeginfo.studies.networks.outline import Outline, edge_figure_names
from eeginfo.studies.networks.report.acquisition import consequence
from eeginfo.studies.networks.report.sentences import (
    findings,
    has_too_few_subjects,
    other_cases,
    power_sentence,
    quantity_name,
)
from eeginfo.studies.networks.report.verdicts import verdict_rows
from eeginfo.studies.networks.terms import case_label, method_name

# Further comparisons appear only in the tables, since each view has a picture.
MAX_VIEWS = 60
MAX_COMPARISONS_IN_TERMINAL = 3
KEY = "The measures of the single tree (MST) are listed here only if they have a finding."
TERMINAL_KEY = (
    "In the networks, a connection is the coupling of two channels, and a network is a set of "
    "linked connections that is tested as one. OMST (orthogonal minimal spanning trees) is a "
    "graph's backbone of strong connections, and MST is its first tree."
)
CAPTION = "Red: {quantity} is higher in {first} than in {second}. Blue: it is lower."
THIN_LINES = (
    " A thin line is part of a network that differs as a whole, and is no finding of its own."
)


def cases_of(
    comparison: Comparison, tables: list[pd.DataFrame], outline: Outline
) -> list[CaseResults]:
    """Return a comparison's results in each method and band, with the strongest finding first."""
    cases = [CaseResults.select(comparison, *case, tables) for case in outline.cases.pairs]
    return sorted(cases, key=_weakness)


def _weakness(results: CaseResults) -> tuple[bool, bool, float]:
    tests = results.tests
    clear = tests[tests["verdict"].isin(DIRECTIONAL)]
    p = (clear if len(clear) else tests)["p_corrected"].fillna(2).min()
    return clear.empty, clear.empty and not results.has(DOUBTFUL), p


def question(results: CaseResults) -> str:
    adjusted = f", adjusted for {results.adjusted_for}" if results.adjusted_for else ""
    return f"{capitalised(results.comparison.question)}{adjusted}: which connections differ?"


def answers(
    by_comparison: Sequence[list[CaseResults]],
    positions: pd.DataFrame,
    index_tests: pd.DataFrame,
    kept: Sequence[DataCounts],
    results_folder: Path,
    outline: Outline,
) -> list[Answer]:
    """Return an `Answer` for each comparison, method and band.

    `index_tests` is confound_tests.tsv.
    """
    names = edge_figure_names(outline.factors)
    others = len(further_findings(by_comparison, positions, outline))
    views = []
    for cases in by_comparison[: max(1, MAX_VIEWS // len(by_comparison[0]))]:
        for case in cases:
            finding, *details = findings(case, positions, outline)
            details += [other_cases(case, cases, outline), power_sentence(case)]
            if cases is by_comparison[0] and others:
                details.append(
                    f"A difference is shown or doubtful in {counted(others, 'other comparison')}, "
                    "listed below."
                )
            first, second = case.comparison.side_names
            source = f"networks/{case.method}/{case.band}/figures/{names[case.comparison]}.png"
            quantity = quantity_name(method_name(case.method, outline.cases), case)
            caption = CAPTION.format(quantity=quantity, first=first, second=second)
            if case.components["verdict"].isin(DIRECTIONAL).any():
                caption += THIN_LINES
            views.append(
                Answer(
                    question=question(case),
                    adjusted_for=case.adjusted_for,
                    variant=case_label(case.method, case.band, outline.cases),
                    kept=[
                        side.cells
                        for side in kept
                        if case.comparison.takes(side.group, side.condition)
                    ],
                    finding=finding,
                    power=" ".join(filter(None, details)),
                    svg="",
                    verdicts=verdict_rows(case, positions),
                    download=as_download(case.measures),
                    acquisition=acquisition_table(
                        where(index_tests, **case.comparison.key),
                        case.comparison,
                        partial(consequence, method=case.method),
                    ),
                    picture=make_picture(caption, results_folder, source),
                    key=KEY,
                )
            )
    return views


def further_findings(
    by_comparison: Sequence[list[CaseResults]], positions: pd.DataFrame, outline: Outline
) -> list[str]:
    """Return the strongest finding of each comparison but the first, with which the page opens."""
    strongest = [cases[0] for cases in by_comparison[1:] if cases[0].has(*FINDINGS)]
    return [
        f"{capitalised(case.comparison.question)}. {findings(case, positions, outline)[0]}"
        for case in strongest
    ]


def summary(
    by_comparison: Sequence[list[CaseResults]], positions: pd.DataFrame, outline: Outline
) -> list[str]:
    """Return the terminal's lines on the first comparison, and on others that have a finding."""
    first, *others = by_comparison
    found = [cases for cases in others if cases[0].has(*FINDINGS)]
    shown = [first, *found][:MAX_COMPARISONS_IN_TERMINAL]
    lines = [TERMINAL_KEY]
    for cases in shown:
        lines += ["", *_terminal_lines(cases, positions, outline)]
    if hidden := len(by_comparison) - len(shown):
        with_finding = len(found) + 1 - len(shown)
        outcome = f"shown or doubtful in {with_finding}" if with_finding else "shown in none"
        lines += [
            "",
            f"The report has {counted(hidden, 'further comparison')}. A difference is {outcome}.",
        ]
    return lines


def _terminal_lines(
    cases: list[CaseResults], positions: pd.DataFrame, outline: Outline
) -> list[str]:
    """Return the question and the verdicts of the strongest case, and close with its finding."""
    case = cases[0]
    heading = f"{question(case)} (n = {case.sizes})"
    if has_too_few_subjects(case):
        return [heading, *findings(case, positions, outline)]
    rows = verdict_rows(case, positions)
    label = case_label(case.method, case.band, outline.cases)
    table = [[label, "Verdict", "Effect size", "Corrected"]]
    for row in rows:
        p = "" if pd.isna(row.p) else p_text(row.p)
        table.append([row.measure, row.answer, str(row.effect_size or ""), p])
    notes = [rows[0].meaning and f"{rows[0].measure}: {rows[0].meaning}", power_sentence(case)]
    closing = [*findings(case, positions, outline), other_cases(case, cases, outline)]
    table_lines = align_columns(table, gap=3)
    return [heading, *table_lines, *filter(None, notes), "", *filter(None, closing)]
