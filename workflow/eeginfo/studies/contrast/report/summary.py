"""Format the verdicts for the terminal, which shows them when a run ends."""

import math

import pandas as pd

from eeginfo.core.names import align_columns, capitalised
from eeginfo.inference.comparison import Comparison, comparisons_of
from eeginfo.inference.doubts import SEPARATOR
from eeginfo.studies.contrast.designs.per_comparison import rows_of, sizes, without_removed_bands
from eeginfo.studies.contrast.layout import Layout

# The first comparison is always shown, and further ones only while they fit into these lines.
MAX_LINES = 32


def verdicts_summary(table: pd.DataFrame, layout: Layout) -> str:
    """Return a text table for each comparison, followed by the doubts as numbered footnotes."""
    comparisons = comparisons_of(layout)
    n_shown = max(1, MAX_LINES // (len(layout.measures) + 4))
    footnotes: list[str] = []
    blocks = [
        _comparison_block(rows_of(table, comparison), comparison, layout, footnotes)
        for comparison in comparisons[:n_shown]
    ]
    if footnotes:
        lines = (f"[{n}] {capitalised(doubt)}." for n, doubt in enumerate(footnotes, 1))
        blocks.append("\n".join(lines))
    if len(comparisons) > n_shown:
        blocks.append(f"Comparisons that only the report shows: {len(comparisons) - n_shown}.")
    return "\n\n".join(blocks) or "One condition and no groups: nothing is compared."


def _comparison_block(
    rows: pd.DataFrame, comparison: Comparison, layout: Layout, footnotes: list[str]
) -> str:
    """Format one comparison as measures x variants, appending any new doubts to `footnotes`."""
    cells = {}
    row_names = {}
    for row in without_removed_bands(rows, layout).itertuples():
        doubts = list(filter(None, row.doubts.split(SEPARATOR)))
        footnotes += [doubt for doubt in doubts if doubt not in footnotes]
        marks = "".join(f"[{n}]" for n, doubt in enumerate(footnotes, 1) if doubt in doubts)
        size = "   NA" if math.isnan(row.estimate) else f"{row.estimate:5.2f}"
        if not math.isnan(row.ci_low):
            size += f" ({row.ci_low:5.2f}, {row.ci_high:5.2f})"
        cells[row.measure, row.variant] = f"{size} {row.verdict} {marks}".rstrip()
        row_names[row.measure] = f"{row.measure} ({row.role})" if row.role else row.measure

    lines = [["", *layout.variants]]
    for measure in layout.measures:
        by_variant = [cells.get((measure, variant), "") for variant in layout.variants]
        lines.append([row_names.get(measure, measure), *by_variant])

    title = f"Effect size, {layout.interval} and verdict: {comparison.title}"
    if covariates := rows["adjusted_for"].iloc[0]:
        title += f", given {covariates}"
    estimated = rows.dropna(subset="estimate")
    if len(estimated):
        title += f" (n = {sizes(estimated, comparison)})"
    return "\n".join([title, *align_columns(lines, gap=3)])
