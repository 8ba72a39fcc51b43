"""The one sentence that states what a comparison found. It claims no more than verdicts.tsv."""

import pandas as pd

from eeginfo.errors import shorten
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import CLEAR, DOUBTFUL, EQUIVALENT, NOT_TESTED, PRIMARY, TOO_FEW
from eeginfo.studies.contrast.designs.comparison import INTERACTION, Comparison
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.findings import labels_of

MOST_NAMED = 3


def headline(rows: pd.DataFrame, comparison: Comparison, layout: Layout) -> str:
    """`rows` are of one variant. With a primary hypothesis, it is about that alone."""
    if len(primary := where(rows, role=PRIMARY)):
        return f"Primary hypothesis: {_sentence(primary, comparison, layout)}"
    return _sentence(rows, comparison, layout)


def single_channels(channels: pd.DataFrame, rows: pd.DataFrame, layout: Layout) -> str:
    """Those of a measure whose mean over the channels shows nothing. Both are of one variant."""
    hidden = rows.loc[~rows["verdict"].isin(CLEAR), "measure"]
    marked = channels[channels["verdict"].isin(CLEAR) & channels["measure"].isin(hidden)]
    places = [
        f"{labels_of([measure], layout)} at {shorten(own['channel'].tolist(), MOST_NAMED + 1)}"
        for measure, own in marked.groupby("measure", sort=False)
    ]
    more = f"; and {len(places) - MOST_NAMED} more" if places[MOST_NAMED:] else ""
    return f"Single channels do differ: {'; '.join(places[:MOST_NAMED])}{more}." if places else ""


def _sentence(rows: pd.DataFrame, comparison: Comparison, layout: Layout) -> str:
    first, second = comparison.side_names
    if rows["verdict"].eq(NOT_TESTED).all():
        return "No measure could be tested."
    if (rows["verdict"].eq(NOT_TESTED) | rows["note"].eq(TOO_FEW)).all():
        return "These sides have too few subjects for any test, so no claim is made about them."

    def named(word: str) -> tuple[str, str]:
        own = where(rows, verdict=word)["measure"]
        names = labels_of(own, layout) if len(own) <= MOST_NAMED else f"{len(own)} measures"
        return (names if len(own) else ""), "is" if len(own) == 1 else "are"

    clauses = []
    for word in CLEAR:
        names, verb = named(word)
        if names and comparison.kind == INTERACTION:
            clauses.append(f"the difference in {names} is {word}")
        elif names:
            clauses.append(f"{names} {verb} {word}")
    if clauses:
        clauses[0] += f" in {first} than in {second}"
        text = ", and ".join(clauses)
    else:
        differing = (
            "No difference between the conditions"
            if comparison.kind == INTERACTION
            else "No measure"
        )
        text = f"{differing} is shown to differ between {first} and {second}"
    if names := named(EQUIVALENT)[0]:
        text += f"; any difference in {names} is too small to matter"
    if names := named(DOUBTFUL)[0]:
        text += f"; the finding for {names} is doubtful"
    return f"T{text[1:]}." if text.startswith("the ") else f"{text}."
