"""The sentence that states what a comparison found. It claims no more than verdicts.tsv."""

import pandas as pd

from eeginfo.core.names import spaced
from eeginfo.errors import shorten
from eeginfo.inference.comparison import INTERACTION, Comparison, is_underpowered
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import DIRECTIONAL, DOUBTFUL, EQUIVALENT, NOT_SHOWN, NOT_TESTED, PRIMARY
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.labels import listed_measures, measure_label

MAX_MEASURES_NAMED = 3
MAX_CHANNELS_NAMED = 4


def headline(
    rows: pd.DataFrame, comparison: Comparison, layout: Layout, channels_differ: bool = False
) -> str:
    """Summarise one variant's verdicts, or only the primary ones if there are any.

    `channels_differ` says that a sentence on single channels follows, which this must not deny.
    """
    primary = where(rows, role=PRIMARY)
    if len(primary):
        return f"Primary hypothesis: {_sentence(primary, comparison, layout, channels_differ)}"
    return _sentence(rows, comparison, layout, channels_differ)


def single_channels_sentence(channels: pd.DataFrame, rows: pd.DataFrame, layout: Layout) -> str:
    """Name the channels that differ although their measure's mean has no clear verdict.

    `channels` and `rows` are one variant's part of channel_effects.tsv and of verdicts.tsv.
    """
    unclear = rows.loc[~rows["verdict"].isin(DIRECTIONAL), "measure"]
    differing = channels[channels["verdict"].isin(DIRECTIONAL) & channels["measure"].isin(unclear)]
    if differing.empty:
        return ""
    phrases = [
        f"{measure_label(measure, layout)} at {shorten(names.tolist(), MAX_CHANNELS_NAMED)}"
        for measure, names in differing.groupby("measure", sort=False)["channel"]
    ]
    text = "; ".join(phrases[:MAX_MEASURES_NAMED])
    if len(phrases) > MAX_MEASURES_NAMED:
        text += f"; and {len(phrases) - MAX_MEASURES_NAMED} more"
    return f"Single channels do differ: {text}."


def has_too_few_subjects(row: pd.Series) -> bool:
    """Tell whether a row of verdicts.tsv shows nothing because no test of its size could."""
    is_undecided = row["verdict"] == NOT_SHOWN
    return is_undecided and is_underpowered(row["kind"], row["n_first"], row["n_second"])


def _sentence(
    rows: pd.DataFrame, comparison: Comparison, layout: Layout, channels_differ: bool
) -> str:
    first, second = comparison.side_names
    if rows["verdict"].eq(NOT_TESTED).all():
        return "No measure could be tested."
    if (rows["verdict"].eq(NOT_TESTED) | rows.apply(has_too_few_subjects, axis="columns")).all():
        return "These sides have too few subjects for any test, so no claim is made about them."

    clauses = []
    for direction in DIRECTIONAL:
        measures = _measures_with(direction, rows)
        if not measures:
            continue
        names = named_or_counted(measures, layout)
        if comparison.kind == INTERACTION:
            clauses.append(f"the difference in {names} is {direction}")
        else:
            clauses.append(f"{names} {'is' if len(measures) == 1 else 'are'} {direction}")
    if clauses:
        clauses[0] += f" in {first} than in {second}"
        text = ", and ".join(clauses)
    elif comparison.kind == INTERACTION:
        text = _no_interaction(rows, comparison, layout, channels_differ)
    else:
        text = f"No measure is shown to differ between {first} and {second}"
    if equivalent := _measures_with(EQUIVALENT, rows):
        text += f"; any difference in {named_or_counted(equivalent, layout)} is too small to matter"
    if doubtful := _measures_with(DOUBTFUL, rows):
        text += f"; the finding for {named_or_counted(doubtful, layout)} is doubtful"
    # Only "the" is capitalised: a label such as ψ must keep its case.
    return f"T{text[1:]}." if text.startswith("the ") else f"{text}."


def _no_interaction(
    rows: pd.DataFrame, comparison: Comparison, layout: Layout, channels_differ: bool
) -> str:
    """Say that no measure shows an interaction, without denying what other results show."""
    # A doubtful effect may well have passed its test.
    evidence = "clear evidence" if _measures_with(DOUBTFUL, rows) else "evidence"
    article = "an overall" if channels_differ else "a"
    text = f"There was no {evidence} of {article} group × condition interaction"
    if len(layout.groups) > 2 or len(layout.conditions) > 2:  # other pairs may interact
        groups = " versus ".join(map(spaced, comparison.groups))
        conditions = " versus ".join(map(spaced, comparison.conditions))
        text += f" ({groups}, {conditions})"
    return text


def _measures_with(verdict: str, rows: pd.DataFrame) -> list[str]:
    return list(where(rows, verdict=verdict)["measure"])


def named_or_counted(measures: list[str], layout: Layout) -> str:
    """Return the measures' labels as a phrase, or their number if they are many."""
    if len(measures) > MAX_MEASURES_NAMED:
        return f"{len(measures)} measures"
    return listed_measures(measures, layout)
