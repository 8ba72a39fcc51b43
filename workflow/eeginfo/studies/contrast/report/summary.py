"""The verdicts as the terminal shows them when a run ends."""

import math

import pandas as pd

from eeginfo.core.names import aligned, capitalised
from eeginfo.studies.contrast.designs.comparison import Comparison, comparisons_of
from eeginfo.studies.contrast.designs.per_comparison import rows_of, sensible, sizes
from eeginfo.studies.contrast.layout import Layout

# After the first comparison, only as many as fit into these lines.
MOST_LINES = 32


def verdicts_summary(table: pd.DataFrame, layout: Layout) -> str:
    comparisons = comparisons_of(layout)
    shown = max(1, MOST_LINES // (len(layout.measures) + 4))
    doubts: list[str] = []
    blocks = [_block(rows_of(table, own), own, layout, doubts) for own in comparisons[:shown]]
    if doubts:
        blocks.append(
            "\n".join(f"[{n}] {capitalised(doubt)}." for n, doubt in enumerate(doubts, 1))
        )
    if hidden := comparisons[shown:]:
        blocks.append(f"Comparisons that only the report shows: {len(hidden)}.")
    return "\n\n".join(blocks) or "One condition and no groups: nothing is compared."


def _block(rows: pd.DataFrame, comparison: Comparison, layout: Layout, doubts: list[str]) -> str:
    """Adds the doubts that it refers to."""
    cells, names = {}, {}
    for row in sensible(rows, layout).itertuples():
        own = list(filter(None, row.doubts.split("; ")))
        doubts += [doubt for doubt in own if doubt not in doubts]
        marks = "".join(f"[{n}]" for n, doubt in enumerate(doubts, 1) if doubt in own)
        size = "   NA" if math.isnan(row.estimate) else f"{row.estimate:5.2f}"
        if not math.isnan(row.ci_low):
            size += f" ({row.ci_low:5.2f}, {row.ci_high:5.2f})"
        cells[row.measure, row.variant] = f"{size} {row.verdict} {marks}".rstrip()
        names[row.measure] = f"{row.measure} ({row.role})" if row.role else row.measure

    lines = [["", *layout.variants]]
    for measure in layout.measures:
        lines.append(
            [
                names.get(measure, measure),
                *(cells.get((measure, variant), "") for variant in layout.variants),
            ]
        )
    given = f", given {rows['adjusted_for'].iloc[0]}" if rows["adjusted_for"].iloc[0] else ""
    known = rows.dropna(subset="estimate")
    count = f" (n = {sizes(known, comparison)})" if len(known) else ""
    title = f"Effect size, {layout.interval} and verdict: {comparison.title}{given}{count}"
    return "\n".join([title, *aligned(lines, gap=3)])
