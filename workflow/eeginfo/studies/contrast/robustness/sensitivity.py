"""Each effect under every combination of analysis choices, and which choices flip its sign."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import pandas as pd

from eeginfo.inference.compare import EFFECT, Part, compare
from eeginfo.inference.comparison import PAIRED, Comparison
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import table_of
from eeginfo.stats.verdicts import DIRECTIONAL
from eeginfo.studies.contrast.designs.datasets import FEATURE, measures_dataset
from eeginfo.studies.contrast.designs.per_comparison import for_each, rows_of
from eeginfo.studies.contrast.effects.tables import joined_notes
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.robustness.grid import CHOICES, Point

ALL_CHOICES = (*CHOICES, "order")
# The label of the VAR order that a measure's settings give it.
DEFAULT_ORDER = "own"
COLUMNS = [
    *FEATURE,
    *(choice for choice in ALL_CHOICES if choice != "cleaning"),
    *("is_study", "n", *EFFECT, "note", "verdict", "cleaning"),
]


@dataclass(frozen=True)
class Flips:
    """How often changing one choice to `level` reverses an effect's sign.

    `estimate` and `flips_study` are for changing only that choice in the study's own analysis.
    A flip is firm if both intervals are reliable and exclude zero.
    """

    variant: str
    measure: str
    choice: str
    level: str
    estimate: float
    flips_study: bool
    comparisons: int
    flips: int
    firm_flips: int


def sensitivity_table(
    analyses: Iterable[tuple[Point, pd.DataFrame]],
    design: pd.DataFrame,
    layout: Layout,
    resampling: Resampling,
) -> pd.DataFrame:
    """Return sensitivity.tsv. `analyses` has each grid point with its values, the study's first."""
    parts = []
    for index, (point, all_orders) in enumerate(analyses):
        for order, values in all_orders.groupby("order", sort=False):
            effects = _effects(values, design, layout, resampling)
            labels = point.labels | {"order": str(order or DEFAULT_ORDER)}
            parts.append(effects.assign(**labels, is_study=index == 0 and not order))
    table = pd.concat(parts, ignore_index=True)
    levels = {"variant": layout.variants, "measure": layout.measures}
    table = table[table["measure"].isin(layout.measures)].sort_values(
        FEATURE, key=lambda column: column.map(levels[column.name].index), kind="stable"
    )
    return for_each(layout, lambda comparison: rows_of(table, comparison)[COLUMNS])


def _effects(
    values: pd.DataFrame, design: pd.DataFrame, layout: Layout, resampling: Resampling
) -> pd.DataFrame:
    """Estimate the effects of one analysis, for the measures that it has."""
    layout = replace(layout, measures=list(values["measure"].unique()))
    table = compare(measures_dataset(values, design, layout), resampling, [Part.BOOTSTRAP])
    commonest = {feature: _commonest_note(rows) for feature, rows in values.groupby(FEATURE)}
    value_notes = [commonest.get(feature, "") for feature in table[FEATURE].itertuples(index=False)]
    return table.assign(
        n=table["n_first"] + table["n_second"].where(table["kind"] != PAIRED, 0),
        note=joined_notes(value_notes, table["interval_note"]),
        verdict=table["interval_verdict"],
    )


def _commonest_note(values: pd.DataFrame) -> str:
    counts = Counter(notes[0].note for notes in values["notes"] if notes)
    if not counts:
        return ""
    note, count = counts.most_common(1)[0]
    return f"{count} recordings: {note}"


def flips_table(sensitivity: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Return flips.tsv, from the pairs of grid points that differ in one choice only.

    In each pair, one point has that choice as the study has it.
    """

    def table_for(comparison: Comparison) -> pd.DataFrame:
        features = rows_of(sensitivity, comparison).groupby(FEATURE, sort=False)
        return table_of(Flips, (flips for _, points in features for flips in _flips(points)))

    return for_each(layout, table_for)


def _flips(points: pd.DataFrame) -> Iterator[Flips]:
    study = points[points["is_study"]].iloc[0]
    estimated = points.assign(firm=points["verdict"].isin(DIRECTIONAL)).dropna(subset="estimate")
    for choice in ALL_CHOICES:
        others = [name for name in ALL_CHOICES if name != choice]
        unchanged = estimated[estimated[choice] == study[choice]]
        for level in points.loc[points[choice] != study[choice], choice].unique():
            changed = estimated[estimated[choice] == level]
            both = unchanged.merge(changed, on=others, suffixes=("", "_new"))
            flipped = both[both["estimate"] * both["estimate_new"] < 0]
            yield Flips(
                study["variant"],
                study["measure"],
                choice,
                level,
                estimate=both.loc[both["is_study"], "estimate_new"].mean(),
                flips_study=bool(flipped["is_study"].any()),
                comparisons=len(both),
                flips=len(flipped),
                firm_flips=int((flipped["firm"] & flipped["firm_new"]).sum()),
            )
