"""Report each person's values when a study has too few subjects for any test."""

import math

import pandas as pd

from eeginfo.core.names import spaced
from eeginfo.inference.comparison import PAIRED, Comparison, Factors, comparisons_of, smallest_p
from eeginfo.publishing.report_elements import counted
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.layout import Layout


def is_too_small(design: pd.DataFrame, layout: Factors) -> bool:
    """Return whether no comparison's permutation test can be significant, whatever the values."""
    comparisons = comparisons_of(layout)
    if not comparisons:
        return smallest_p(PAIRED, design["subject"].nunique(), 0) > LEVEL
    return all(
        smallest_p(comparison.kind, *_sample_sizes(design, comparison)) > LEVEL
        for comparison in comparisons
    )


def _sample_sizes(design: pd.DataFrame, comparison: Comparison) -> tuple[int, int]:
    """Count the subjects on each side who have all of the comparison's conditions."""
    rows = design[design["condition"].isin(comparison.conditions)]
    n_conditions = rows.groupby("subject")["subject"].transform("size")
    complete = rows[n_conditions == len(comparison.conditions)]
    # A paired comparison has a single sample, which is both the first and the last.
    samples = [where(complete, group=name) for name in comparison.groups] or [complete]
    return samples[0]["subject"].nunique(), samples[-1]["subject"].nunique()


def too_small_headline(design: pd.DataFrame) -> str:
    count = design["subject"].nunique()
    if smallest_p(PAIRED, count, 0) <= LEVEL:  # a correlation within subjects may still pass
        return (
            f"With these {counted(count, 'subject')} no test of conditions or groups can pass, so "
            "no claim about a population's differences is made."
        )
    return (
        f"With {counted(count, 'subject')} no test can pass, so no claim about a population is "
        f"made. The values describe {'this person' if count == 1 else 'these people'} only."
    )


def people_table(spread: pd.DataFrame, design: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Tabulate "value ± SD over epochs" in the first variant, with a column for each measure."""
    rows = where(spread, variant=layout.variants[0])
    rows = rows.assign(text=list(map(_with_sd, rows["value"], rows["sd"])))
    cells = rows.pivot(index=["subject", "condition"], columns="measure", values="text")
    table = design[["subject", "group", "condition"]].join(
        cells[layout.measures], ["subject", "condition"]
    )
    table["condition"] = table["condition"].map(spaced)
    if not layout.groups:
        table = table.drop(columns="group")
    if not layout.paired:
        table = table.drop(columns="condition")
    return table


def _with_sd(value: float, sd: float) -> str:
    if math.isnan(value):
        return "NA"
    if math.isnan(sd):
        return f"{value:.4g}"
    rounded_sd = float(f"{sd:.2g}")  # formatted again, so that 120 is not printed as 1.2e+02
    return f"{value:.4g} ± {rounded_sd:g}"
