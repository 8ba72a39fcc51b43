"""verdicts.tsv, channel_effects.tsv and floors.tsv."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from eeginfo.inference.compare import Part, compare
from eeginfo.inference.comparison import KEY
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import CELL
from eeginfo.publishing.tsv import where
from eeginfo.studies.contrast.designs.datasets import FEATURE, design_of, measures_dataset
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.verdicts.judge import Judge
from eeginfo.studies.contrast.verdicts.rechecks import INDEPENDENT

VERDICT_COLUMNS = [
    *(*KEY, *FEATURE, "verdict", "estimate", "p_corrected", "doubts", "role", "ci_low", "ci_high"),
    *("n_first", "n_second", "p", "p_low_band", "p_equal_noise", "p_equivalent", "adjusted_for"),
    *("note", "detectable_effect"),
]
CHANNEL_FEATURE = [*FEATURE, "channel"]
CHANNEL_COLUMNS = [
    *(*KEY, *CHANNEL_FEATURE, "estimate", "p", "p_corrected", "t", "n_first", "n_second", "note"),
    *("verdict", "p_family", "doubts", "ci_low", "ci_high", "unadjusted_estimate"),
    *("adjusted_for", "n_first_adjusted", "n_second_adjusted", "verdict_note"),
]
UNTESTED_CHANNEL = "needs at least 2 subjects on each side, with values that differ"


def verdicts_table(values: pd.DataFrame, rechecks: pd.DataFrame, judge: Judge) -> pd.DataFrame:
    """Return verdicts.tsv, from measures.tsv and rechecks.tsv."""
    dataset = measures_dataset(values, judge.design, judge.layout)
    criteria = judge.criteria(dataset, rechecks)
    table = compare(dataset, judge.resampling, [Part.VERDICT], criteria=criteria)
    table = table.assign(n_first=table["n_first_adjusted"], n_second=table["n_second_adjusted"])
    return table.reindex(columns=VERDICT_COLUMNS)


def channel_effects_table(
    values: pd.DataFrame, rechecks: pd.DataFrame, judge: Judge
) -> pd.DataFrame:
    """Return channel_effects.tsv, from channel_values.tsv and the channels' rechecks.

    `p_corrected` is from the maximum t within one map, without covariates. The estimate, its
    interval, `p_family` and the verdict are adjusted for covariates, and the last two are corrected
    over all maps and comparisons.
    """
    table = compare_channels(values, rechecks, judge, [Part.MAX_T, Part.VERDICT])
    table = table.assign(
        p=table["p_t"],
        p_corrected=table["p_max_t"],
        p_family=table["p_corrected"],
        note=np.where(table["p_t"].isna(), UNTESTED_CHANNEL, ""),
        verdict_note=table["note"],
    )
    return table[CHANNEL_COLUMNS]


def compare_channels(
    values: pd.DataFrame, rechecks: pd.DataFrame, judge: Judge, parts: Collection[Part]
) -> pd.DataFrame:
    """Run these parts of `compare` on each channel of each variant and measure."""
    features = values[CHANNEL_FEATURE].drop_duplicates()
    # A channel that the first subject lacks appears late, but belongs with the rest of its map.
    map_numbers = features.groupby(FEATURE, sort=False).ngroup().to_numpy()
    features = features.take(np.argsort(map_numbers, kind="stable"))
    design = design_of(judge.design, judge.layout)
    dataset = Dataset.from_long(values, design, pd.MultiIndex.from_frame(features))
    criteria = judge.criteria(dataset, rechecks)
    return compare(dataset, judge.resampling, parts, criteria=criteria, max_t_within=FEATURE)


def floors_table(
    values: pd.DataFrame, rechecks: pd.DataFrame, design: pd.DataFrame, layout: Layout
) -> pd.DataFrame:
    """Return floors.tsv: by group and condition, the mean value with and without coupling."""
    floors = where(rechecks, analysis=INDEPENDENT).rename(columns={"value": "floor"})
    both = design[[*CELL, "group"]].merge(values[[*CELL, *FEATURE, "value"]])
    both = both.merge(floors[[*CELL, *FEATURE, "floor"]]).dropna(subset=["value", "floor"])
    cells = both.groupby([*FEATURE, "group", "condition"], sort=False)
    table = cells.agg(n=("value", "size"), value=("value", "mean"), floor=("floor", "mean"))
    table = table.assign(share=table["floor"] / table["value"]).reset_index()
    order = {"variant": layout.variants, "measure": layout.measures}
    return table.sort_values(
        FEATURE, key=lambda column: column.map(order[column.name].index), kind="stable"
    )
