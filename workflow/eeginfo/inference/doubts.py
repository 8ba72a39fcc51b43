"""Reasons to doubt a finding. Code works with their kinds, and only this file words them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

SEPARATOR = "; "


class DoubtKind(Enum):
    # From the tests.
    MUSCLE_OR_EQUIPMENT = auto()
    OPPOSITE_DIRECTIONS = auto()
    INTERVAL_INCLUDES_ZERO = auto()
    EXPLAINED_BY_COVARIATES = auto()
    COLLINEAR_WITH_COVARIATES = auto()
    # From how the two sides were recorded and cleaned.
    BAD_CHANNELS = auto()
    CHANNEL_COUNTS = auto()
    REJECTED_EPOCHS = auto()
    POOLED_EPOCHS = auto()
    FILTERS = auto()
    TRIAL_COUNTS = auto()


WORDING = {
    DoubtKind.MUSCLE_OR_EQUIPMENT: "it cannot be told from muscle or equipment",
    DoubtKind.OPPOSITE_DIRECTIONS: "the ranks and the means point in opposite directions",
    DoubtKind.INTERVAL_INCLUDES_ZERO: (
        "the permutation test is significant, but the effect's 95% interval includes zero"
    ),
    DoubtKind.EXPLAINED_BY_COVARIATES: "it is not shown after adjusting for {about}",
    DoubtKind.COLLINEAR_WITH_COVARIATES: "it cannot be told from {about}",
    DoubtKind.BAD_CHANNELS: "the sides differ in their channels",
    DoubtKind.CHANNEL_COUNTS: "the recordings differ in their number of channels",
    DoubtKind.REJECTED_EPOCHS: "the sides differ in how much was rejected",
    DoubtKind.POOLED_EPOCHS: "the sides pool different amounts of data",
    DoubtKind.FILTERS: "the sides' files state different filters",
    DoubtKind.TRIAL_COUNTS: (
        "the sides' averages have different numbers of trials, and so different noise"
    ),
}


@dataclass(frozen=True)
class Doubt:
    """A reason to doubt a finding. `about` names what was seen, such as the covariates."""

    kind: DoubtKind
    about: str = ""

    @property
    def text(self) -> str:
        return WORDING[self.kind].format(about=self.about)


def doubts_text(doubts: Iterable[Doubt]) -> str:
    """Return the text of a `doubts` cell."""
    return SEPARATOR.join(doubt.text for doubt in doubts)


def may_be_group_difference(row: Mapping[str, Any], confidence: float) -> bool:
    """Tell whether a correlation between subjects may only reflect a difference between groups.

    It may if it cannot be tested within the groups, or if it is significant overall but vanishes
    or reverses within them. `row` is a row of the level "between" in a design with groups.
    """
    if math.isnan(row["p"]):
        return False
    if math.isnan(row["p_given_group"]):
        return True
    alpha = 1 - confidence
    is_reversed = row["estimate"] * row["estimate_given_group"] < 0
    return bool(row["p"] <= alpha and (row["p_given_group"] > alpha or is_reversed))
