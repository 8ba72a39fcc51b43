"""verdicts.tsv, the verdicts on single channels, and the floors."""

import pandas as pd

from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import LEVEL, TOO_FEW, UNDECIDED
from eeginfo.studies.contrast.designs.comparison import KEY, least_p
from eeginfo.studies.contrast.designs.sides import CELL, SCORE, by_cell, score_cells
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.verdicts.judge import RECHECKS, Judge
from eeginfo.studies.contrast.verdicts.rechecks import INDEPENDENT

COLUMNS = [
    *(*KEY, *SCORE, "verdict", "estimate", "p_corrected", "doubts", "role", "ci_low", "ci_high"),
    *("n_first", "n_second", "p", "p_low_band", "p_equal_noise", "p_equivalent", "adjusted_for"),
    "note",
]
CHANNEL = [*SCORE, "channel"]


def verdicts_table(values: pd.DataFrame, rechecks: pd.DataFrame, judge: Judge) -> pd.DataFrame:
    """From measures.tsv and rechecks.tsv."""
    if not judge.comparisons:
        return pd.DataFrame(columns=COLUMNS)

    def cells(long: pd.DataFrame) -> pd.DataFrame:
        return score_cells(long, judge.design, judge.layout)

    rechecked = {name: cells(where(rechecks, analysis=name)) for name in RECHECKS}
    table = judge.verdicts(cells(values), rechecked)
    hopeless = [least_p(row.kind, row.n_first, row.n_second) > LEVEL for row in table.itertuples()]
    table.loc[(table["verdict"] == UNDECIDED) & pd.Series(hopeless), "note"] = TOO_FEW
    return table[COLUMNS]


def with_bootstrap_intervals(verdicts: pd.DataFrame, comparisons: pd.DataFrame) -> pd.DataFrame:
    """An effect without covariates is that of comparisons.tsv, which has the same rows."""
    table, is_plain = verdicts.copy(), verdicts["adjusted_for"] == ""
    for column in ("estimate", "ci_low", "ci_high"):
        table[column] = table[column].mask(is_plain, comparisons[column])
    return table


def channel_verdicts(values: pd.DataFrame, rechecks: pd.DataFrame, judge: Judge) -> pd.DataFrame:
    """All channels of all maps are one family. The columns join those of channel_effects.tsv."""
    columns = [*KEY, *CHANNEL, "verdict", "p_family", "doubts"]
    if values.empty:
        return pd.DataFrame(columns=columns)
    cells = by_cell(values, judge.design, CHANNEL)
    rechecked = {
        name: by_cell(where(rechecks, analysis=name), judge.design, CHANNEL).reindex(
            columns=cells.columns
        )
        for name in RECHECKS
    }
    return judge.verdicts(cells, rechecked).rename(columns={"p_corrected": "p_family"})[columns]


def floors_table(
    values: pd.DataFrame, rechecks: pd.DataFrame, design: pd.DataFrame, layout: Layout
) -> pd.DataFrame:
    """Means over the subjects of a group in a condition."""
    floors = where(rechecks, analysis=INDEPENDENT).rename(columns={"value": "floor"})
    both = design[[*CELL, "group"]].merge(values[[*CELL, *SCORE, "value"]])
    both = both.merge(floors[[*CELL, *SCORE, "floor"]]).dropna(subset=["value", "floor"])
    cells = both.groupby([*SCORE, "group", "condition"], sort=False)
    table = cells.agg(n=("value", "size"), value=("value", "mean"), floor=("floor", "mean"))
    table = table.assign(share=table["floor"] / table["value"]).reset_index()
    order = {"variant": layout.variants, "measure": layout.measures}
    return table.sort_values(
        SCORE, key=lambda column: column.map(order[column.name].index), kind="stable"
    )
