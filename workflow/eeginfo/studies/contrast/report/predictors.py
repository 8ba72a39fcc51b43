"""The report's part on the predictors, and its lines for the terminal.

They claim no more than predictor_effects.tsv, and each sentence names its level.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from eeginfo.core.names import align_columns, capitalised, spaced
from eeginfo.inference.doubts import SEPARATOR
from eeginfo.publishing.report_elements import (
    Answer,
    Estimate,
    Verdict,
    as_download,
    counted,
    make_picture,
    span,
    strip_math,
)
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import BETWEEN, DIRECTIONAL, DOUBTFUL, NOT_TESTED, PRIMARY, WITHIN
from eeginfo.studies.contrast.layout import Layout, Outline
from eeginfo.studies.contrast.predictor_terms import LEVELS, Term, figure_names, terms_of
from eeginfo.studies.contrast.report.headline import named_or_counted
from eeginfo.studies.contrast.report.labels import measure_label

TABLE_CAPTION = "Each predictor's effect within people and between them, with its verdict."
FIGURE_CAPTION = (
    "Where there is a test, the values are shown less the model's other terms (partial residuals). "
    "These can look tighter than the evidence is, so go by the shaded interval of the slope. "
    "Within people, values are centred on each person in whom the predictor varies."
)
EXPLANATION = (
    "“Within people” compares one person's recordings with each other. “Between people” compares "
    "the people's means. Both are associations, and neither shows a cause."
)
# The first term's table is always shown, and further ones only while they fit into these lines.
MAX_LINES = 24


def shown_terms(effects: pd.DataFrame, layout: Layout) -> list[Term]:
    """Return the terms that have a figure or a significant effect.

    Those with a clear verdict come first, and those without any test last.
    """

    def rank(term: Term) -> tuple[bool, bool]:
        verdicts = where(effects, **term.key)["verdict"]
        return not verdicts.isin(DIRECTIONAL).any(), verdicts.eq(NOT_TESTED).all()

    drawn = {term for term, _ in figure_names(layout)}
    shown = []
    for predictor in layout.predictors:
        # If only one level of a category was analysed, its rows have no term.
        for term in dict.fromkeys([*terms_of(predictor, layout), Term(predictor)]):
            verdicts = where(effects, **term.key)["verdict"]
            is_wanted = term in drawn or not term.pair
            if len(verdicts) and (is_wanted or verdicts.isin([*DIRECTIONAL, DOUBTFUL]).any()):
                shown.append(term)
    return sorted(shown, key=rank)


def question(term: Term) -> str:
    if term.pair:
        return f"{capitalised(term.title)}: do the measures differ?"
    return f"Do the measures go with {spaced(term.predictor)}?"


def finding(rows: pd.DataFrame, term: Term, layout: Layout) -> str:
    """Summarise a term's verdicts in one variant, or only the primary ones if there are any."""
    primary = where(rows, role=PRIMARY)
    opening = "Primary hypothesis. " if len(primary) else ""
    rows = primary if len(primary) else rows
    return opening + " ".join(
        f"{level.capitalize()} people, {_claim(where(rows, level=level), term, layout)}."
        for level in LEVELS
    )


def _claim(rows: pd.DataFrame, term: Term, layout: Layout) -> str:
    def measures(verdict: str) -> list[str]:
        return list(where(rows, verdict=verdict)["measure"])

    untested, doubtful = measures(NOT_TESTED), measures(DOUBTFUL)
    if len(untested) == len(rows):
        reasons = {_reason(note) for note in rows["note"]}
        return "nothing could be tested" + (f": {reasons.pop()}" if len(reasons) == 1 else "")
    clauses = [
        f"{named_or_counted(found, layout)} {'is' if len(found) == 1 else 'are'} {direction}"
        for direction in DIRECTIONAL
        if (found := measures(direction))
    ]
    if clauses:
        clauses[0] += f" {_where_higher(term, rows['level'].iloc[0])}"
        text = ", and ".join(clauses)
    else:
        subject = "no primary measure" if rows["role"].eq(PRIMARY).all() else "no measure"
        text = f"{subject} is {'clearly ' if doubtful else ''}shown to {_relation(term, rows)}"
    if doubtful:
        text += f"; the finding for {named_or_counted(doubtful, layout)} is doubtful"
    if untested:
        text += f"; {named_or_counted(untested, layout)} could not be tested"
    return text


def _where_higher(term: Term, level: str) -> str:
    """Name the recordings or people in which a measure with the verdict `higher` is higher."""
    name = spaced(term.predictor)
    if not term.pair:
        if level == WITHIN:
            return f"when {name} is higher"
        return f"in those with a higher mean {name}"
    first, second = map(spaced, term.pair)
    if level == WITHIN:
        return f"when {name} is “{first}” than when it is “{second}”"
    return f"in those whose {name} is more often “{first}” rather than “{second}”"


def _relation(term: Term, rows: pd.DataFrame) -> str:
    name, is_within = spaced(term.predictor), rows["level"].iloc[0] == WITHIN
    if not term.pair:
        return f"go with {name}" if is_within else f"go with their mean {name}"
    first, second = map(spaced, term.pair)
    if is_within:
        return f"differ between “{first}” and “{second}”"
    return f"go with how often {name} is “{first}” rather than “{second}”"


def _reason(note: str) -> str:
    """Return why a row was not tested, which its note gives first."""
    return note.split("; ")[0]


def predictor_answers(
    effects: pd.DataFrame, terms: list[Term], results: Path, outline: Outline
) -> Iterator[Answer]:
    """Yield an `Answer` for each term and variant, with the verdicts of both levels."""
    layout = outline.layout
    figures = figure_names(layout)
    for term in terms:
        for variant in layout.variants:
            rows = where(effects, **term.key, variant=variant)
            picture = None
            if name := figures.get((term, variant)):
                picture = make_picture(FIGURE_CAPTION, results, f"contrast/figures/{name}.png")
            yield Answer(
                question=question(term),
                adjusted_for="",
                variant=spaced(variant) if len(layout.variants) > 1 else "",
                kept=[],
                finding=finding(rows, term, layout),
                power=" ".join(filter(None, [EXPLANATION, adjustments(rows)])),
                svg="",
                verdicts=list(_verdicts(rows, term, outline)),
                download=as_download(rows),
                acquisition=None,
                picture=picture,
                key=_key(term),
                file_name="predictor_effects.tsv",
            )


def adjustments(rows: pd.DataFrame) -> str:
    """Say what a term's estimates are adjusted for, at each level."""
    estimated = rows.dropna(subset="estimate")
    at_level = {
        level: " or, for some measures, ".join(spaced(each) or "nothing" for each in names)
        for level in LEVELS
        if any(names := where(estimated, level=level)["adjusted_for"].unique())
    }
    if len(at_level) == len(LEVELS) and at_level[WITHIN] == at_level[BETWEEN]:
        return f"Both estimates are adjusted for {at_level[WITHIN]}."
    return " ".join(
        f"{level.capitalize()} people, the estimates are adjusted for {names}."
        for level, names in at_level.items()
    )


def _key(term: Term) -> str:
    own = "The SDs are those within people, or those of their means."
    if term.pair:
        return (
            "Between people, the estimate sets a person with only the first level against one with "
            "only the second, which may lie beyond the data. "
        ) + own
    return f"The effect size is for one SD of {spaced(term.predictor)}. {own}"


def _verdicts(rows: pd.DataFrame, term: Term, outline: Outline) -> Iterator[Verdict]:
    layout = outline.layout
    said = set()
    for row in rows.itertuples():
        is_clear, is_tested = row.verdict in DIRECTIONAL, row.verdict != NOT_TESTED
        answer = f"{row.level.capitalize()} people: {row.verdict}"
        if is_clear:
            answer += f" with {_side(term, row.level)}"
        # Missing recordings and too few subjects concern every measure of a level alike.
        note = "" if (row.level, row.note) in said and not row.doubts else row.note
        said.add((row.level, row.note))
        remarks = [f"doubtful: {row.doubts}" if row.doubts else "", note]
        size = row.standardised if is_tested else math.nan
        yield Verdict(
            measure=measure_label(row.measure, layout),
            meaning=_in_units(row, term, layout) if is_tested else "",
            role=row.role,
            answer=answer,
            remark=" ".join(f"{capitalised(text)}." for text in remarks if text),
            direction=row.verdict if is_clear else "",
            effect_size=Estimate(size, row.standardised_low, row.standardised_high),
            p=row.p_corrected,
            checks=list(filter(None, [outline.meanings.get(row.measure)])),
            svgs=[],
        )


def _side(term: Term, level: str) -> str:
    if not term.pair:
        return f"higher {spaced(term.predictor)}"
    return f"{'' if level == WITHIN else 'more '}“{spaced(term.pair[0])}”"


def _in_units(row: Any, term: Term, layout: Layout) -> str:
    estimate, low, high = (
        f"{value:.3g}".replace("-", "−") for value in (row.estimate, row.ci_low, row.ci_high)
    )
    unit = strip_math(layout.units[row.measure])
    step = "" if term.pair else f" for each unit of {spaced(term.predictor)}"
    return (
        f"{'Difference' if term.pair else 'Slope'}: {estimate} ({low} to {high}) {unit}".rstrip()
        + f"{step}; {counted(row.n, 'subject')}, {counted(row.recordings, 'recording')}."
    )


def further_findings(effects: pd.DataFrame, terms: list[Term], layout: Layout) -> Iterator[str]:
    """Yield the findings of all terms but the first, which the page shows only once chosen."""
    variant = layout.variants[0]
    scope = f" ({spaced(variant)})" if len(layout.variants) > 1 else ""
    for term in terms[1:]:
        rows = where(effects, **term.key, variant=variant)
        yield f"{capitalised(term.title)}{scope}. {finding(rows, term, layout)}"
    yield from _omitted_terms(effects, terms)


def _omitted_terms(effects: pd.DataFrame, terms: list[Term]) -> Iterator[str]:
    shown = [index for term in terms for index in where(effects, **term.key).index]
    rest = effects.drop(index=shown)
    if len(rest):
        pairs = counted(len(rest.drop_duplicates(["predictor", "term"])), "more pair")
        yield f"The table predictor_effects.tsv has {pairs} of levels, none with a finding."


def predictors_summary(effects: pd.DataFrame, terms: list[Term], layout: Layout) -> str:
    """Return a text table for each term that has a test, and footnotes on the verdicts."""
    n_tables = max(1, MAX_LINES // (len(layout.measures) * len(layout.variants) + 3))
    footnotes: list[str] = []
    tables: list[str] = []
    sentences = []
    for term in terms:
        rows = where(effects, **term.key)
        if rows["p"].notna().any() and len(tables) < n_tables:
            tables.append(_text_table(rows, term, layout, footnotes))
            continue
        for variant in layout.variants if rows["p"].notna().any() else layout.variants[:1]:
            scope = f" ({variant})" if len(layout.variants) > 1 and rows["p"].notna().any() else ""
            text = finding(where(rows, variant=variant), term, layout)
            sentences.append(f"{capitalised(term.title)}{scope}. {text}")
    notes = [f"[{n}] {capitalised(text)}." for n, text in enumerate(footnotes, 1)]
    sentences += _omitted_terms(effects, terms)
    return "\n\n".join(filter(None, [*tables, "\n".join(notes), "\n".join(sentences)]))


def _text_table(rows: pd.DataFrame, term: Term, layout: Layout, footnotes: list[str]) -> str:
    """Format one term as measures x levels, appending what is new to `footnotes`."""
    lines: dict[str, list[str]] = {}
    for row in rows.itertuples():
        size, remarks = "   NA", [_reason(row.note)]
        if row.verdict != NOT_TESTED:
            size = (
                f"{row.standardised:5.2f} "
                f"({row.standardised_low:5.2f}, {row.standardised_high:5.2f})"
            )
            remarks = list(filter(None, row.doubts.split(SEPARATOR)))
        footnotes += [remark for remark in remarks if remark not in footnotes]
        marks = "".join(f"[{n}]" for n, text in enumerate(footnotes, 1) if text in remarks)
        name = row.measure + (f", {row.variant}" if len(layout.variants) > 1 else "")
        name += f" ({row.role})" if row.role else ""
        lines.setdefault(name, [name]).append(f"{size} {row.verdict} {marks}".rstrip())
    header = [f"{level} people (n = {_sizes(where(rows, level=level))})" for level in LEVELS]
    step = "" if term.pair else "one SD more of "
    title = f"Effect size, {layout.interval} and verdict: {step}{term.title}"
    table = align_columns([["", *header], *lines.values()], gap=3)
    return "\n".join(filter(None, [title, *table, adjustments(rows)]))


def _sizes(rows: pd.DataFrame) -> str:
    tested = rows.dropna(subset="p")
    return span((tested if len(tested) else rows)["n"])
