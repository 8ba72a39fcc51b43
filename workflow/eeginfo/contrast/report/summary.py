"""The effects as the terminal shows them when a run ends."""

import math
from pathlib import Path

import pandas as pd

from eeginfo.contrast.designs.comparison import Comparison, comparisons_of
from eeginfo.contrast.designs.each import rows_of
from eeginfo.contrast.layout import Layout
from eeginfo.core.names import aligned
from eeginfo.publishing.tsv import read_table
from eeginfo.stats.verdicts import CLEAR, WITHHELD, reason_for

# After the first comparison, only as many as fit into these lines.
MOST_LINES = 32


def effects_summary(results: Path, layout: Layout) -> str:
    table, comparisons = (
        read_table(results / "contrast" / "comparisons.tsv"),
        comparisons_of(layout),
    )
    shown = max(1, MOST_LINES // (len(layout.measures) + 4))
    blocks = [_block(rows_of(table, own), own, layout) for own in comparisons[:shown]]
    if hidden := comparisons[shown:]:
        blocks.append(f"Comparisons that only the report shows: {len(hidden)}.")
    return "\n\n".join(blocks) or "One condition and no groups: nothing is compared."


def _block(effects: pd.DataFrame, comparison: Comparison, layout: Layout) -> str:
    cells = {}
    for row in effects.itertuples():
        ends = "no interval" if math.isnan(row.ci_low) else f"{row.ci_low:5.2f}, {row.ci_high:5.2f}"
        n = f"{row.n_first}+{row.n_second}" if comparison.between_groups else row.n_first
        text = f"{row.estimate:5.2f} ({ends}) n={n}{' ?' if row.verdict in WITHHELD else ''}"
        text += " *" if row.test_verdict in CLEAR else ""
        cells[row.measure, row.variant] = "NA" if math.isnan(row.estimate) else text
    footnotes = [
        f"? No verdict: {reason_for(verdict, layout.confidence, comparison.between_groups)}."
        for verdict in WITHHELD
        if verdict in set(effects["verdict"])
    ]
    if effects["test_verdict"].isin(CLEAR).any():
        footnotes.append("* Significant after Holm's correction. The intervals are uncorrected.")

    rows = [["", *layout.variants]]
    for measure in layout.measures:
        rows.append([measure, *(cells[measure, variant] for variant in layout.variants)])
    lines = aligned(rows, gap=3)
    return "\n".join(
        [f"Effect size and {layout.interval}, {comparison.title}:", *lines, *footnotes]
    )
