"""The sentences that state what the comparisons, models, associations and predictions found."""

import math
from collections.abc import Iterator

import pandas as pd

from eeginfo.contrast.designs.comparison import INTERACTION, PAIRED, Comparison, comparisons_of
from eeginfo.contrast.designs.each import rows_of, sizes
from eeginfo.contrast.designs.sides import SCORE
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.report.findings import labels_of, leader, score_name, without_verdict
from eeginfo.core.names import listed, spoken
from eeginfo.publishing.parts import counted, number, span
from eeginfo.publishing.tsv import where
from eeginfo.stats import verdicts
from eeginfo.stats.verdicts import LEVEL


def comparisons(table: pd.DataFrame, ranking: pd.DataFrame, layout: Layout) -> list[str]:
    """One paragraph for each comparison and variant."""
    paragraphs = []
    for comparison in comparisons_of(layout):
        family = where(table, kind=comparison.kind).dropna(subset="p")
        for variant in layout.variants:
            own = where(rows_of(table, comparison), variant=variant)
            known = own.dropna(subset="estimate")
            leads = where(rows_of(ranking, comparison), variant=variant, estimator="standard")
            sentences = [
                *_tests(own, family, comparison, layout),
                *_intervals(own, comparison, layout),
                *without_verdict(own, layout, "comparisons.tsv", comparison.between_groups),
                *leader(known, leads, layout),
            ]
            scope = f"; {spoken(variant)}" if len(layout.variants) > 1 else ""
            size = f" (n = {sizes(known, comparison)})" if len(known) else ""
            paragraphs.append(f"{comparison.heading}{scope}{size}. {' '.join(sentences)}")
    return paragraphs


def _tests(
    rows: pd.DataFrame, family: pd.DataFrame, comparison: Comparison, layout: Layout
) -> list[str]:
    if rows["p_holm"].isna().all():
        return ["No test could be made."]
    if found := _directions(rows, "test_verdict", comparison, layout):
        return [f"After Holm's correction, {found}."]
    if cannot_pass(family):
        return ["With so few subjects, no test can pass Holm's correction."]
    return ["No test is significant after Holm's correction."]


def cannot_pass(family: pd.DataFrame) -> bool:
    """The least p is that of two in all the ways to turn the signs, or to deal the groups."""
    ways = [
        2**row.n_first if row.kind == PAIRED else math.comb(row.n_first + row.n_second, row.n_first)
        for row in family.itertuples()
    ]
    return 2 * len(family) / max(ways) > LEVEL


def _intervals(rows: pd.DataFrame, comparison: Comparison, layout: Layout) -> list[str]:
    others = rows[rows["verdict"] != rows["test_verdict"]]
    found = _directions(others, "verdict", comparison, layout)
    return [f"By the uncorrected {layout.interval} alone, {found}."] if found else []


def _directions(rows: pd.DataFrame, column: str, comparison: Comparison, layout: Layout) -> str:
    clauses = []
    for word in verdicts.CLEAR:
        if names := rows.loc[rows[column] == word, "measure"].tolist():
            subject, verb = labels_of(names, layout), "is" if len(names) == 1 else "are"
            if comparison.kind == INTERACTION:
                subject, verb = f"the difference in {subject}", "is"
            clauses.append(f"{subject} {verb} {word} in {spoken(comparison.key['first'])}")
    return ", and ".join(clauses)


def models(table: pd.DataFrame, layout: Layout) -> list[str]:
    if table.empty:
        return []
    sentences = [f"Models with {listed(map(_term, table['term'].unique()))}."]
    for term, own in table.groupby("term", sort=False):
        passing = _names(own[own["p_holm"] <= LEVEL], layout)
        if own["p_holm"].isna().all():
            sentences.append(f"The term {_term(term)} could not be tested; models.tsv says why.")
        else:
            found = f"for {listed(passing)}" if passing else "for no measure"
            untested = _untested(own)
            sentences.append(f"After correction, {_term(term)} is significant {found}{untested}.")
    return [" ".join(sentences)]


def _term(term: str) -> str:
    return "condition by group" if term == "condition:group" else spoken(term)


def associations(table: pd.DataFrame, layout: Layout) -> Iterator[str]:
    for (score, level), own in table.groupby(["score", "level"], sort=False):
        start, tests = f"With {spoken(score)}, {level} subjects", own.dropna(subset="p_holm")
        if tests.empty:
            yield f"{start}: no correlation could be tested; associations.tsv says why."
            continue
        passing = tests[tests["p_holm"] <= LEVEL]
        pairs = zip(_names(passing, layout), passing["estimate"], strict=True)
        found = (
            listed(f"r = {number(r)} for {name}" for name, r in pairs) if len(passing) else "none"
        )
        text = f"{start} (n = {span(tests['n'])}). Significant after correction: {found}"
        text += f"{_untested(own)}."
        if doubtful := _names(passing[passing["note"].str.contains("between groups")], layout):
            text += f" For {listed(doubtful)}, this may be a difference between the groups."
        yield text


def prediction(table: pd.DataFrame, layout: Layout) -> Iterator[str]:
    for comparison in comparisons_of(layout):
        own = rows_of(table, comparison)
        tests = own.dropna(subset="p_holm")
        start = f"Beyond the spectrum ({comparison.title})."
        if tests.empty:
            yield f"{start} No gain could be tested: {own['note'].mode()[0].split('; ')[0]}."
            continue
        low, high = number(tests["auc_spectrum"].min()), number(tests["auc_spectrum"].max())
        passing = tests[tests["p_holm"] <= LEVEL]
        gains = [
            f"{name}, from {number(row.auc_spectrum, 3)} to {number(row.auc_with_measure, 3)}"
            for name, row in zip(_names(passing, layout), passing.itertuples(), strict=True)
        ]
        found = "no measure is shown to add to them"
        if gains:
            found = f"it is raised by {'; by '.join(gains)}"
        yield (
            f"{start} Band powers alone give a cross-validated AUC of "
            f"{low if low == high else f'{low} to {high}'}. After correction, {found}"
            f"{_untested(own)}."
        )


def channels(table: pd.DataFrame, layout: Layout) -> Iterator[str]:
    for comparison in comparisons_of(layout):
        tests = rows_of(table, comparison).dropna(subset="p_corrected")
        start = f"Channel by channel ({comparison.title})"
        if tests.empty:
            yield f"{start}, no test could be made."
            continue
        counts = tests.assign(passes=tests["p_corrected"] <= LEVEL)
        counts = counts.groupby(SCORE, sort=False)["passes"].agg(["sum", "size"]).reset_index()
        counts = counts[counts["sum"] > 0]
        found = zip(counts["sum"], counts["size"], _names(counts, layout), strict=True)
        named = listed(f"{count} of {total} for {name}" for count, total, name in found)
        yield f"{start}, corrected over channels but not over measures, these pass: {named}."


def _names(rows: pd.DataFrame, layout: Layout) -> list[str]:
    if len(layout.variants) == 1:
        return [labels_of([measure], layout) for measure in rows["measure"]]
    return [score_name(row.variant, row.measure, layout) for row in rows.itertuples()]


def _untested(rows: pd.DataFrame) -> str:
    lost = int(rows["p_holm"].isna().sum())
    return f" ({lost} of {counted(len(rows), 'test')} could not be made)" if lost else ""
