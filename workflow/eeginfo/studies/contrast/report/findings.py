"""The measures' names in a sentence, and the sentence on agreement with the paper."""

from collections.abc import Iterable, Sequence

import pandas as pd

from eeginfo.core.names import listed, spoken
from eeginfo.publishing.report_elements import counted, plain
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.published import BesidePaper


def agreement(compared: Sequence[BesidePaper], layout: Layout) -> str:
    total = counted(len(compared), "effect")
    judged = [comparison for comparison in compared if comparison.is_judged]
    if not judged:
        return f"No verdict can be given on the {total} set beside those of Darmon et al."
    agreeing = sum(comparison.verdict == "agrees" for comparison in judged)
    against = [
        score_name(comparison.variant, comparison.measure, layout)
        for comparison in judged
        if comparison.verdict.startswith("disagrees")
    ]
    counts = {
        "in agreement": agreeing,
        f"in disagreement ({listed(against)})" if against else "in disagreement": len(against),
    }
    others = {"in between": len(judged) - agreeing - len(against)}
    others["without a verdict"] = len(compared) - len(judged)
    counts |= {words: count for words, count in others.items() if count}
    return (
        f"Of {total} set beside those of Darmon et al., "
        f"{listed(f'{n} {_is(n)} {words}' for words, n in counts.items())}. "
        "The first table has each."
    )


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def labels_of(measures: Iterable[str], layout: Layout) -> str:
    return listed(plain(layout.labels[measure]) for measure in measures)


def names_of(rows: pd.DataFrame, layout: Layout) -> list[str]:
    if len(layout.variants) == 1:
        return [labels_of([measure], layout) for measure in rows["measure"]]
    return [score_name(row.variant, row.measure, layout) for row in rows.itertuples()]


def score_name(variant: str, measure: str, layout: Layout) -> str:
    return f"{plain(layout.labels[measure])} ({spoken(variant)})"
