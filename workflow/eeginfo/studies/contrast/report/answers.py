"""The report's opening for each comparison and variant: data, finding, figure and verdicts."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import pandas as pd

from eeginfo.core.names import capitalised, spoken
from eeginfo.publishing.report_elements import Answer, Estimate, Verdict, as_download, plain
from eeginfo.publishing.svg import Effect, effects_sketch, head_sketch, points_sketch
from eeginfo.publishing.tsv import where
from eeginfo.recordings.quality.losses import Side
from eeginfo.stats.verdicts import CLEAR, TOO_FEW, WITHHELD
from eeginfo.studies.contrast.designs.comparison import (
    INTERACTION,
    PAIRED,
    Comparison,
    comparisons_of,
)
from eeginfo.studies.contrast.designs.per_comparison import rows_of
from eeginfo.studies.contrast.designs.sides import samples_of, score_cells, sides
from eeginfo.studies.contrast.layout import FEWEST_FOR_A_MAP, Layout, Outline
from eeginfo.studies.contrast.report.checks import Reader, checks_of
from eeginfo.studies.contrast.report.headline import headline, single_channels

# Past these, further comparisons have no figures, or stand only in the table of all verdicts.
SKETCH_BYTES, MOST_ROWS = 3_000_000, 1200


def answers(
    read: Reader, design: pd.DataFrame, kept: Sequence[Side], outline: Outline
) -> Iterator[Answer]:
    """`design` has the subjects who are compared."""
    layout, room = outline.layout, SKETCH_BYTES
    cells = score_cells(read("measures"), design, layout)
    shown = comparisons_of(layout)[: max(1, MOST_ROWS // cells.shape[1])]
    for comparison, variant in product(shown, layout.variants):
        rows = where(rows_of(read("verdicts"), comparison), variant=variant)
        if rows.empty:
            continue
        values = cells[variant]
        both = sides(values, design, comparison) if room > 0 else None
        verdicts = [_verdict(row, comparison, read, outline, both) for _, row in rows.iterrows()]
        sketch = (
            _overview(rows, samples_of(values, design, comparison), comparison, outline)
            if room > 0
            else ""
        )
        room -= len(sketch) + sum(len(own) for verdict in verdicts for own in verdict.sketches)
        given = (
            f", adjusted for {rows['adjusted_for'].iloc[0]}" if rows["adjusted_for"].iloc[0] else ""
        )
        sentences = headline(rows, comparison, layout), on_maps(read, rows, comparison, layout)
        yield Answer(
            question=capitalised(comparison.question) + given,
            variant=spoken(variant) if layout.variants[1:] else "",
            kept=[own.cells for own in kept if _takes_part(own, comparison)],
            finding=" ".join(filter(None, sentences)),
            sketch=sketch,
            verdicts=verdicts,
            download=as_download(rows),
        )


def on_maps(read: Reader, rows: pd.DataFrame, comparison: Comparison, layout: Layout) -> str:
    """`rows` are the verdicts of one variant."""
    if not layout.may_have_maps or rows.empty:
        return ""
    channels = where(rows_of(read("channel_effects"), comparison), variant=rows["variant"].iloc[0])
    return single_channels(channels, rows, layout)


def _takes_part(side: Side, comparison: Comparison) -> bool:
    return side.condition in comparison.conditions and side.group in (
        comparison.groups or [side.group]
    )


def _verdict(
    row: pd.Series,
    comparison: Comparison,
    read: Reader,
    outline: Outline,
    both: Sequence[pd.DataFrame] | None,
) -> Verdict:
    is_clear, score = (
        row["verdict"] in CLEAR,
        {"variant": row["variant"], "measure": row["measure"]},
    )
    answer = row["verdict"].capitalize()
    if is_clear:
        answer = f"Difference {row['verdict']}" if comparison.kind == INTERACTION else answer
        answer += f" in {comparison.side_names[0]}"
    size = Estimate(row["estimate"], row["ci_low"], row["ci_high"])
    interval = where(rows_of(read("comparisons"), comparison), **score)["verdict"]
    return Verdict(
        measure=plain(outline.layout.labels[row["measure"]]),
        meaning=outline.meanings.get(row["measure"], ""),
        role=row["role"],
        answer=answer,
        reason=row["doubts"] or row["note"],
        leaning=row["verdict"] if is_clear else "",
        size=size,
        is_narrow=bool(interval.isin(WITHHELD).any()),
        p=np.nan if row["note"] == TOO_FEW else row["p_corrected"],
        checks=list(checks_of(row, comparison, read, outline)),
        sketches=list(filter(None, _sketches(score, comparison, read, outline, both)))
        if both
        else [],
    )


def _sketches(
    score: dict[str, str],
    comparison: Comparison,
    read: Reader,
    outline: Outline,
    both: Sequence[pd.DataFrame],
) -> Iterator[str]:
    values = {
        name: own[score["measure"]] for name, own in zip(comparison.side_names, both, strict=True)
    }
    yield points_sketch(
        values, comparison.kind == PAIRED, plain(outline.layout.units[score["measure"]])
    )
    if outline.layout.may_have_maps:
        channels = where(rows_of(read("channel_effects"), comparison), **score)
        placed = channels.merge(read("positions")).dropna(subset=["estimate", "right"])
        if len(placed) >= FEWEST_FOR_A_MAP:
            yield head_sketch(placed.assign(marked=placed["verdict"].isin(CLEAR)))


def _overview(
    rows: pd.DataFrame, samples: Sequence[pd.DataFrame], comparison: Comparison, outline: Outline
) -> str:
    """A dot is a subject's difference, or their distance from the second group's mean."""
    freedom = sum(own.count() - 1 for own in samples)
    spread = np.sqrt(sum(own.var().fillna(0) * (own.count() - 1) for own in samples) / freedom)
    centre = samples[1].mean() if samples[1:] else 0
    scaled = [(own - centre) / spread.where(spread > 0) for own in samples]
    effects = [
        Effect(
            outline.layout.labels[row.measure],
            Estimate(row.estimate, row.ci_low, row.ci_high),
            [own[row.measure] for own in scaled],
            "clear" if row.verdict in CLEAR else row.verdict.replace(" ", "-"),
        )
        for row in rows.itertuples()
    ]
    first, second = comparison.side_names
    legend = [first, second] if comparison.between_groups else ["one subject's difference"]
    return effects_sketch(effects, (f"lower in {first}", f"higher in {first}"), legend)
