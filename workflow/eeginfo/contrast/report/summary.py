"""The effects as the terminal shows them when a run ends."""

import math
from pathlib import Path

from eeginfo.contrast.layout import Layout
from eeginfo.publishing.tsv import read_table, where


def effects_summary(results: Path, layout: Layout) -> str:
    cells = {}
    effects = where(read_table(results / "contrast" / "effects.tsv"), estimator="standard")
    for row in effects.itertuples():
        text = f"{row.estimate:5.2f} ({row.ci_low:5.2f}, {row.ci_high:5.2f}) n={row.n}"
        cells[row.measure, row.variant] = "NA" if math.isnan(row.estimate) else text

    rows = [["", *layout.variants]]
    for measure in layout.measures:
        rows.append([measure, *(cells[measure, variant] for variant in layout.variants)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([f"Effect size and {layout.interval}, {layout.difference}:", *lines])
