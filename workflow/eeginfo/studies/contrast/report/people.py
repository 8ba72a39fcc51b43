"""What a study says when it has too few subjects for any test."""

import math

import pandas as pd

from eeginfo.core.names import spoken
from eeginfo.publishing.report_elements import counted
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.designs.comparison import (
    PAIRED,
    Comparison,
    Factors,
    comparisons_of,
    least_p,
)
from eeginfo.studies.contrast.layout import Layout


def is_too_small(design: pd.DataFrame, layout: Factors) -> bool:
    """Whether no comparison could pass its test, whatever the values."""
    comparisons = comparisons_of(layout)
    if not comparisons:
        return least_p(PAIRED, design["subject"].nunique(), 0) > LEVEL
    return all(least_p(own.kind, *_sizes(design, own)) > LEVEL for own in comparisons)


def _sizes(design: pd.DataFrame, comparison: Comparison) -> tuple[int, int]:
    rows = design[design["condition"].isin(comparison.conditions)]
    whole = rows[rows.groupby("subject")["subject"].transform("size") == len(comparison.conditions)]
    sides = [where(whole, group=name) for name in comparison.groups] or [whole]
    return sides[0]["subject"].nunique(), sides[-1]["subject"].nunique()


def no_claim(design: pd.DataFrame) -> str:
    count = design["subject"].nunique()
    return (
        f"With {counted(count, 'subject')} no test can pass, so no claim about a population is "
        f"made. The values describe {'this person' if count == 1 else 'these people'} only."
    )


def people_rows(spread: pd.DataFrame, design: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """In the first variant, each value ± its SD over the epochs."""
    own = where(spread, variant=layout.variants[0])
    own = own.assign(text=list(map(_with_sd, own["value"], own["sd"])))
    cells = own.pivot(index=["subject", "condition"], columns="measure", values="text")
    table = design[["subject", "group", "condition"]].join(
        cells[layout.measures], ["subject", "condition"]
    )
    table["condition"] = table["condition"].map(spoken)
    unused = {"group": not layout.groups, "condition": not layout.paired}
    return table.drop(columns=[name for name, is_unused in unused.items() if is_unused])


def _with_sd(value: float, sd: float) -> str:
    if math.isnan(value):
        return "NA"
    return f"{value:.4g}" if math.isnan(sd) else f"{value:.4g} ± {float(f'{sd:.2g}'):g}"
