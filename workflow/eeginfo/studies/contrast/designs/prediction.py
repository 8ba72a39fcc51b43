"""Whether a measure adds anything to the band powers, in each comparison of a design."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import table_of, where
from eeginfo.stats.holm import holm
from eeginfo.stats.prediction import Gain, Sample, group_gain, paired_gain
from eeginfo.stats.prediction_information import curves_of
from eeginfo.studies.contrast.designs.comparison import PAIRED, Comparison, comparisons_of
from eeginfo.studies.contrast.designs.sides import by_cell, sides
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import Resampling

ALL_BANDS = 5


@dataclass(frozen=True)
class Prediction:
    kind: str
    first: str
    second: str
    within: str
    variant: str
    measure: str
    auc_spectrum: float
    auc_with_measure: float
    p: float
    p_holm: float
    n_first: int
    n_second: int
    note: str


def prediction_table(
    values: pd.DataFrame,
    powers: pd.DataFrame,
    design: pd.DataFrame,
    layout: Layout,
    resampling: Resampling,
) -> pd.DataFrame:
    """`powers` holds log10 absolute band powers. Holm's family is all rows of one kind."""
    # Folds are dealt by position, which must not depend on the order of the sheet.
    design = design.sort_values(["subject", "condition"])
    measures, bands = {}, {}
    for variant in layout.variants:
        measures[variant] = _cells(values, design, variant, "measure")
        bands[variant] = _cells(powers, design, variant, "band")

    rows = []
    for comparison, variant in product(comparisons_of(layout), layout.variants):
        own = measures[variant].reindex(columns=layout.measures)
        gains = _gains(own, bands[variant], design, comparison, resampling.seed)
        for measure, (gain, sizes) in zip(layout.measures, gains, strict=True):
            found = vars(gain).copy()
            found.update(comparison.key, variant=variant, measure=measure)
            rows.append(Prediction(**found, p_holm=np.nan, n_first=sizes[0], n_second=sizes[1]))
    table = table_of(Prediction, rows)
    table["p_holm"] = table.groupby("kind")["p"].transform(holm)
    return table


def _cells(long: pd.DataFrame, design: pd.DataFrame, variant: str, column: str) -> pd.DataFrame:
    cells = by_cell(where(long, variant=variant), design, [column]).sort_index(axis="columns")
    return cells.where(np.isfinite(cells))


def _gains(
    measures: pd.DataFrame,
    bands: pd.DataFrame,
    design: pd.DataFrame,
    comparison: Comparison,
    seed: int,
) -> Iterator[tuple[Gain, list[int]]]:
    """Each measure's gain, and the number of subjects on each side."""

    def split(cells: pd.DataFrame) -> list[Floats]:
        return [side.to_numpy(dtype=float) for side in sides(cells, design, comparison)]

    values = split(measures)
    # A band that a whole side lacks would cost every subject. An empty side is for n to explain.
    for side in split(bands):
        if not np.isnan(side).all():
            bands = bands.assign(**dict.fromkeys(bands.columns[np.isnan(side).all(axis=0)], np.nan))
    bands = bands.dropna(axis="columns", how="all")
    if bands.columns.empty:
        yield from [(Gain(note="there are no band powers"), [0, 0])] * measures.shape[1]
        return
    powers, curves = split(bands), split(pd.DataFrame(curves_of(bands.to_numpy()), bands.index))

    for column in range(measures.shape[1]):
        measured = [~np.isnan(side[:, column]) for side in values]
        kept = [has & ~np.isnan(own).any(axis=1) for has, own in zip(measured, powers, strict=True)]
        if comparison.kind == PAIRED:
            measured, kept = [measured[0] & measured[1]] * 2, [kept[0] & kept[1]] * 2
        first, second = (
            Sample(values[side][rows, column], powers[side][rows], curves[side][rows])
            for side, rows in enumerate(kept)
        )
        gain = _gain(first, second, comparison, seed)
        notes = [gain.note] if gain.note else []
        if bands.shape[1] < ALL_BANDS:
            notes.append(f"the spectrum has only {', '.join(bands.columns)}")
        if not all(map(np.array_equal, measured, kept)):
            notes.append("subjects who lack a band power are left out")
        yield replace(gain, note="; ".join(notes)), [int(rows.sum()) for rows in kept]


def _gain(first: Sample, second: Sample, comparison: Comparison, seed: int) -> Gain:
    """No stream names the measure, so that measures of the same subjects share their folds."""
    stream = partial(random_stream, seed, "prediction")
    if comparison.kind == PAIRED:
        return paired_gain(first, second, stream())
    return group_gain(first, second, *map(stream, comparison.groups))
