"""Each subject's two values of a measure, side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.contrast.collect import Record
from eeginfo.stats.differences import paired_differences


@dataclass(frozen=True)
class Pairs:
    """One value per subject and condition, NaN where there is none."""

    first: Floats
    second: Floats

    @cached_property
    def differences(self) -> Floats:
        return paired_differences(self.first, self.second)

    def complete(self) -> "Pairs":
        both = ~np.isnan(self.first + self.second)
        return Pairs(self.first[both], self.second[both])


# By variant and measure.
PairsByScore = dict[tuple[str, str], Pairs]


def included(outliers: Iterable[Record]) -> list[str]:
    return [row["subject"] for row in outliers if not row["excluded"]]


def pair_up(
    rows: Iterable[Record], subjects: Sequence[str], conditions: Sequence[str]
) -> PairsByScore:
    values = {(r["variant"], r["measure"], r["condition"], r["subject"]): r["value"] for r in rows}

    def column(score: tuple[str, str], condition: str) -> Floats:
        return np.array([values[*score, condition, subject] for subject in subjects], dtype=float)

    scores = dict.fromkeys(key[:2] for key in values)
    return {score: Pairs(*(column(score, name) for name in conditions)) for score in scores}
