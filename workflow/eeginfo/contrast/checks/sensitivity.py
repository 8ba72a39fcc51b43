"""Each effect at every point of the grid, and which choice flips its sign."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from eeginfo.contrast.checks.grid import CHOICES, Point
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.settings import Resampling
from eeginfo.contrast.statistics.paired import effect_of
from eeginfo.contrast.statistics.pairs import SCORE, by_score, pair_up
from eeginfo.publishing.tsv import table_of, where
from eeginfo.stats.verdicts import CLEAR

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
    subjects: Sequence[str],
    layout: Layout,
    resampling: Resampling,
) -> pd.DataFrame:
    """`analyses` has each point with its values, the study's own first."""
    rows = []
    for index, (point, every) in enumerate(analyses):
        for order, values in every.groupby("order", sort=False):
            present = replace(layout, measures=list(values["measure"].unique()))
            pairs = pair_up(values, subjects, layout.conditions)
            for variant, measure, own in by_score(pairs, present):
                effect = effect_of(own, variant, measure, None, resampling)
                reason = _commonest_note(where(values, variant=variant, measure=measure))
                rows.append(
                    {
                        "variant": variant,
                        "measure": measure,
                        **point.labels,
                        "order": str(order or OWN_ORDER),
                        "is_study": index == 0 and not order,
                        "n": own["difference"].count(),
                        "estimate": effect.estimate,
                        "ci_low": effect.ci_low,
                        "ci_high": effect.ci_high,
                        "note": "; ".join([*reason, *effect.notes]),
                        "verdict": effect.verdict,
                    }
                )
    table = pd.DataFrame(rows)
    table["cleaning"] = table.pop("cleaning")  # behind the columns of release 1
    return pd.concat(own for _, _, own in by_score(table, layout))


def _commonest_note(values: pd.DataFrame) -> list[str]:
    counts = Counter(notes[0] for notes in values["notes"] if notes)
    return [f"{count} recordings: {note}" for note, count in counts.most_common(1)]


def flips_table(sensitivity: pd.DataFrame) -> pd.DataFrame:
    """Compares the points that differ in one choice only, one of them at the study's level."""
    scores = sensitivity.groupby(SCORE, sort=False)
    return table_of(Flips, (flips for _, points in scores for flips in _flips(points)))


def _flips(points: pd.DataFrame) -> Iterator[Flips]:
    study = points[points["is_study"]].iloc[0]
    known = points.assign(firm=points["verdict"].isin(CLEAR)).dropna(subset="estimate")
    for choice in ALL_CHOICES:
        others = [other for other in ALL_CHOICES if other != choice]
        unchanged = known[known[choice] == study[choice]]
        for level in points.loc[points[choice] != study[choice], choice].unique():
            both = unchanged.merge(known[known[choice] == level], on=others, suffixes=("", "_new"))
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
