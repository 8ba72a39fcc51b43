"""Format the verdicts for the terminal, which shows them when a run ends."""

import math

import pandas as pd

from eeginfo.core.names import align_columns, capitalised
from eeginfo.inference.comparison import Comparison, comparisons_of
from eeginfo.inference.doubts import SEPARATOR
from eeginfo.stats.verdicts import NOT_TESTED
from eeginfo.studies.contrast.designs.per_comparison import rows_of, sizes
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.power import power_sentence

# The first comparison is always shown, and further ones only while they fit into these lines.
MAX_LINES = 32


def verdicts_summary(table: pd.DataFrame, layout: Layout) -> str:
    """Return a text table for each comparison, and footnotes on doubts and untested rows."""
    comparisons = comparisons_of(layout)
    n_shown = max(1, MAX_LINES // (len(layout.measures) + 5))
    footnotes: list[str] = []
    blocks = [
        _comparison_block(rows_of(table, comparison), comparison, layout, footnotes)
        for comparison in comparisons[:n_shown]
    ]
    if footnotes:
        lines = (f"[{n}] {capitalised(text)}." for n, text in enumerate(footnotes, 1))
        blocks.append("\n".join(lines))
    if len(comparisons) > n_shown:
        blocks.append(f"Comparisons that only the report shows: {len(comparisons) - n_shown}.")
    return "\n\n".join(blocks) or "One condition and no groups: nothing is compared."


def _comparison_block(
    rows: pd.DataFrame, comparison: Comparison, layout: Layout, footnotes: list[str]
) -> str:
    """Format one comparison as measures x variants, appending what is new to `footnotes`."""
    cells = {}
    row_names = {}
    for row in rows.itertuples():
        why_untested = row.note if row.verdict == NOT_TESTED else ""
        remarks = list(filter(None, [why_untested, *row.doubts.split(SEPARATOR)]))
        footnotes += [remark for remark in remarks if remark not in footnotes]
        marks = "".join(f"[{n}]" for n, text in enumerate(footnotes, 1) if text in remarks)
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
        title += f", adjusted for {covariates}"
    estimated = rows.dropna(subset="estimate")
    if len(estimated):
        title += f" (n = {sizes(estimated, comparison)})"
    block = [title, *align_columns(lines, gap=3), power_sentence(rows, layout)]
    return "\n".join(filter(None, block))
