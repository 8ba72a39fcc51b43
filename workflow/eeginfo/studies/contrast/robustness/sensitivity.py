"""Each effect at every point of the grid, and which choice flips its sign."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from eeginfo.publishing.tsv import table_of
from eeginfo.stats.verdicts import CLEAR
from eeginfo.studies.contrast.designs.comparison import Comparison, comparisons_of
from eeginfo.studies.contrast.designs.comparisons import effect_in
from eeginfo.studies.contrast.designs.per_comparison import for_each, rows_of
from eeginfo.studies.contrast.designs.sides import SCORE, known, samples_of, score_cells
from eeginfo.studies.contrast.effects.pairs import by_score
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.robustness.grid import CHOICES, Point
from eeginfo.studies.contrast.settings import Resampling

ALL_CHOICES = (*CHOICES, "order")
OWN_ORDER = "own"


@dataclass(frozen=True)
class Flips:
    """A flip is firm when both intervals hold their level and exclude zero."""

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
    """`analyses` has each point with its values, the study's own first."""
    rows = []
    for index, (point, every) in enumerate(analyses):
        for order, values in every.groupby("order", sort=False):
            labels = {**point.labels, "order": str(order or OWN_ORDER)}
            analysis = labels | {"is_study": index == 0 and not order}
            rows += [analysis | row for row in _effects(values, design, layout, resampling)]
    return for_each(layout, partial(_in_order, pd.DataFrame(rows), layout))


def _effects(
    values: pd.DataFrame, design: pd.DataFrame, layout: Layout, resampling: Resampling
) -> Iterator[dict[str, object]]:
    cells = score_cells(values, design, replace(layout, measures=list(values["measure"].unique())))
    reasons = {score: _commonest_note(own) for score, own in values.groupby(SCORE)}
    for comparison in comparisons_of(layout):
        samples = samples_of(cells, design, comparison)
        for variant, measure in cells.columns:
            own = known(samples, (variant, measure))
            effect = effect_in(own, variant, measure, resampling)
            yield {
                "variant": variant,
                "measure": measure,
                "n": sum(map(len, own)),
                "estimate": effect.estimate,
                "ci_low": effect.ci_low,
                "ci_high": effect.ci_high,
                "note": "; ".join([*reasons.get((variant, measure), []), *effect.notes]),
                "verdict": effect.verdict,
                **comparison.key,
            }


def _in_order(table: pd.DataFrame, layout: Layout, comparison: Comparison) -> pd.DataFrame:
    choices = [choice for choice in ALL_CHOICES if choice != "cleaning"]
    released = [*SCORE, *choices, "is_study", "n", "estimate", "ci_low", "ci_high", "note"]
    own = rows_of(table, comparison)[[*released, "verdict", "cleaning"]]
    return pd.concat(rows for _, _, rows in by_score(own, layout))


def _commonest_note(values: pd.DataFrame) -> list[str]:
    counts = Counter(notes[0].note for notes in values["notes"] if notes)
    return [f"{count} recordings: {note}" for note, count in counts.most_common(1)]


def flips_table(sensitivity: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Compares the points that differ in one choice only, one of them at the study's level."""

    def table_for(comparison: Comparison) -> pd.DataFrame:
        scores = rows_of(sensitivity, comparison).groupby(SCORE, sort=False)
        return table_of(Flips, (flips for _, points in scores for flips in _flips(points)))

    return for_each(layout, table_for)


def _flips(points: pd.DataFrame) -> Iterator[Flips]:
    study = points[points["is_study"]].iloc[0]
    given = points.assign(firm=points["verdict"].isin(CLEAR)).dropna(subset="estimate")
    for choice in ALL_CHOICES:
        others = [other for other in ALL_CHOICES if other != choice]
        unchanged = given[given[choice] == study[choice]]
        for level in points.loc[points[choice] != study[choice], choice].unique():
            both = unchanged.merge(given[given[choice] == level], on=others, suffixes=("", "_new"))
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
