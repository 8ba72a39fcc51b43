"""The effects as the terminal shows them when a run ends."""

import math
from pathlib import Path

from eeginfo.contrast.layout import Layout
from eeginfo.publishing.tsv import read_table, where
from eeginfo.stats.verdicts import WITHHELD, reason_for


def effects_summary(results: Path, layout: Layout) -> str:
    cells = {}
    effects = where(read_table(results / "contrast" / "effects.tsv"), estimator="standard")
    for row in effects.itertuples():
        ends = "no interval" if math.isnan(row.ci_low) else f"{row.ci_low:5.2f}, {row.ci_high:5.2f}"
        text = f"{row.estimate:5.2f} ({ends}) n={row.n}{' ?' if row.verdict in WITHHELD else ''}"
        cells[row.measure, row.variant] = "NA" if math.isnan(row.estimate) else text
    footnotes = [
        f"? No verdict: {reason_for(verdict, layout.confidence)}."
        for verdict in WITHHELD
        if verdict in set(effects["verdict"])
    ]

    rows = [["", *layout.variants]]
    for measure in layout.measures:
        rows.append([measure, *(cells[measure, variant] for variant in layout.variants)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join(
        [f"Effect size and {layout.interval}, {layout.difference}:", *lines, *footnotes]
    )
