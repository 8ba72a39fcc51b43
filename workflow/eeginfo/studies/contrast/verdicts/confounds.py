"""Doubts that need no value of a measure: the sides were recorded or cleaned differently."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eeginfo.recordings.report import AVERAGES
from eeginfo.recordings.tables import is_rejected
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.designs.comparison import Comparison
from eeginfo.studies.contrast.designs.comparisons import tested
from eeginfo.studies.contrast.designs.sides import CELL, known, samples_of, sides
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.notices import UNEVEN_COUNTS, UNEVEN_REJECTION
from eeginfo.studies.contrast.settings import Judging
from eeginfo.studies.contrast.verdicts.rechecks import LOW_BAND_TOP_HZ

CHANNELS = "the sides differ in their channels"
COUNTS = "the recordings differ in their number of channels"
REJECTED = "the sides differ in how much was rejected"
POOLED = "the sides pool different amounts of data"
FILTERS = "the sides' files state different filters"
TRIAL_COUNTS = "the sides' averages have different numbers of trials, and so different noise"
# This ratio of the counts changes an average's noise by 5%.
UNEVEN_TRIALS = 1.1


def circumstances_of(
    recordings: pd.DataFrame, epochs: pd.DataFrame, design: pd.DataFrame, judging: Judging
) -> pd.DataFrame:
    """One row for each of the design's, from recordings.tsv and epochs.tsv."""
    chosen, core, made, dropped = (
        [set(filter(None, cell.split(", "))) for cell in recordings[column]]
        for column in ("channels", "core_channels", "interpolated", "dropped")
    )
    core = [own or every for own, every in zip(core, chosen, strict=True)]
    most = max(map(len, core))
    # A filter counts only near the band: the passband, or the recheck's, removes the rest.
    least_highpass, most_lowpass = (judging.highpass or 0) / 2, 1.5 * LOW_BAND_TOP_HZ
    files = recordings[CELL].assign(
        core=list(map(len, core)),
        mended=[len(a | b) for a, b in zip(made, dropped, strict=True)],
        mended_core=[len(a & b) + most - len(b) for a, b in zip(made, core, strict=True)],
        is_average=recordings["stored"] == AVERAGES,
        highpass=recordings["highpass"].fillna(0).clip(lower=least_highpass),
        lowpass=recordings["lowpass"].fillna(most_lowpass).clip(upper=most_lowpass),
    )
    judged = epochs.assign(rejected=is_rejected(epochs)).groupby(CELL)
    trials = recordings.groupby(CELL)["trials"].sum(min_count=1)
    cells = files.groupby(CELL).mean()
    cells = cells.assign(
        rejected=judged["rejected"].mean(), epochs=judged["kept"].sum(), trials=np.log(trials)
    )
    return cells.reindex(pd.MultiIndex.from_frame(design[CELL])).astype(float)


def standing_doubts(
    cells: pd.DataFrame, design: pd.DataFrame, comparison: Comparison, layout: Layout, pools: bool
) -> dict[str, list[str]]:
    """By measure. `cells` are the circumstances."""
    samples, (first, second) = (
        samples_of(cells, design, comparison),
        sides(cells, design, comparison),
    )
    gaps = (first.mean() - second.mean()).abs()

    def differ(column: str, by: float = 0) -> bool:
        return gaps[column] > by and tested(known(samples, column)).p <= LEVEL

    if comparison.between_groups:
        taking_part = cells.loc[[*first.index, *second.index], "core"]
        has_one_count = taking_part.nunique() < 2
    else:
        has_one_count = not (first["core"] - second["core"]).any()
    shared = {
        REJECTED: differ("rejected", UNEVEN_REJECTION),
        FILTERS: differ("highpass") or differ("lowpass"),
    }
    is_uneven = differ("epochs", (UNEVEN_COUNTS - 1) * cells["epochs"].median())
    in_core, in_all = differ("mended_core"), differ("mended")

    def doubts(measure: str) -> Iterator[str]:
        if in_core if measure in layout.on_core else in_all:
            yield CHANNELS
        elif measure in layout.by_count and not has_one_count:
            yield COUNTS
        if is_uneven and (pools or measure in layout.always_pooled):
            yield POOLED
        is_on_average = measure in layout.on_average or cells["is_average"].any()
        if (
            is_on_average
            and measure not in layout.linear
            and differ("trials", np.log(UNEVEN_TRIALS))
        ):
            yield TRIAL_COUNTS
        yield from (doubt for doubt, holds in shared.items() if holds)

    return {measure: list(doubts(measure)) for measure in layout.measures}
