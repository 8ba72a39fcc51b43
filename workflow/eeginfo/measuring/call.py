"""The records that jobs exchange: how to call a measure, and the values that it gives."""

import math
import os
from dataclasses import dataclass, field

from eeginfo.core import bundle
from eeginfo.core.notices import Notice

AVERAGE = "average"
LIBRARY = f"{bundle.LIBRARY}{os.sep}"


@dataclass(frozen=True)
class Call:
    """Everything that a job needs to run one measure.

    Attributes:
        name: The measure's name in the config and the tables.
        file: The path of the measure file.
        code: A digest of that file and its imports.
        arguments: The keyword arguments of `compute`.
        needs_full_rank: Whether rank-deficient data give NA without a call of `compute`.
        takes_order: Whether the measure has a VAR model order.
        combine: How a recording's epochs give one value. "mean" and "median" summarise the
            epochs' values. "samples" concatenates the epochs, "epochs" stacks them, and `AVERAGE`
            averages the trials, before one call of `compute`.
        segment_settings: The attributes of the segment that `compute` also receives.
        uses_core_channels: Whether the measure sees only the core channels, if the study names any.
        has_floor: Whether it measures coupling, so that its value for independent channels is
            computed too.
        is_linear: Whether noise averages out of it, so that it needs no rechecks.
        is_pairwise: Whether a channel's value depends on its partners.
    """

    name: str
    file: str
    code: str
    arguments: dict[str, object]
    needs_full_rank: bool = False
    takes_order: bool = False
    combine: str = "mean"
    segment_settings: list[str] = field(default_factory=list)
    uses_core_channels: bool = True
    has_floor: bool = False
    is_linear: bool = False
    is_pairwise: bool = False

    @property
    def joins_channels(self) -> bool:
        """Whether its values depend on which channels are there."""
        return self.uses_core_channels or self.is_pairwise or self.has_floor

    @property
    def is_built_in(self) -> bool:
        return self.file.startswith(LIBRARY)


@dataclass(frozen=True)
class Value:
    """The result of one measure for one subject, condition and variant.

    Attributes:
        notes: Warnings about the value. If it is NaN, the first note gives the reason.
        exact: False for a bound or an estimate by sampling, and None if there is no value.
        standard_error: The standard error of an estimate by sampling.
        order: The VAR order, if one was fixed.
        epochs: The number of epochs that went into the value.
        by_epoch: The value of each epoch, unless the epochs were pooled.
        by_channel: The value of each channel, if the measure returns those.
        channel_notes: Why a channel has no value, in some epochs or in all.
        analysis: The recheck or the trial window that gave the value. Empty for the main analysis.
        part: 0 for the value of all epochs. Otherwise it is that of one `Segment.part` alone.
    """

    subject: str
    condition: str
    variant: str
    measure: str
    notes: list[Notice]
    value: float = math.nan
    exact: bool | None = None
    standard_error: float | None = math.nan
    order: int = 0
    epochs: int = 0
    by_epoch: list[float] = field(default_factory=list)
    by_channel: dict[str, float] = field(default_factory=dict)
    channel_notes: dict[str, str] = field(default_factory=dict)
    analysis: str = ""
    part: int = 0


@dataclass(frozen=True)
class WindowValue:
    """A measure's value in one sliding window, which begins at `start` seconds."""

    subject: str
    path: str
    variant: str
    measure: str
    start: float
    value: float
    note: str
