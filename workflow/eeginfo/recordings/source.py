"""Which stretch of which file to analyse, and how to prepare it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

Band = list[float | None]

MICROVOLTS_PER_UNIT = {"v": 1e6, "mv": 1e3, "uv": 1.0, "μv": 1.0, "nv": 1e-3}


@dataclass(frozen=True)
class Source:
    """One row of a sheet. `condition` also tells apart the files of a subject who has several.

    `start` and `stop` are in seconds, counted from the `annotation` if there is one. An annotation
    without a duration lasts until the next of `other_annotations`.
    """

    subject: str
    condition: str
    path: str
    start: float
    sfreq: float | None = None
    stop: float | None = None
    annotation: str | None = None
    other_annotations: Sequence[str] = ()
    unit: str | None = None
    variable: str | None = None
    bids: bool = False
    channels: Sequence[str] = ()


@dataclass(frozen=True)
class Preparation:
    """`channels` is None for all, and `samples` is None for the longest clean stretch.

    Each variant filters the passband's output again.
    """

    channels: list[str] | None
    samples: int | None
    passband: Band
    resample: float | None
    variants: dict[str, dict[str, Any]]
    rename: dict[str, str] = field(default_factory=dict)
    exclude_channels: list[str] = field(default_factory=list)
    channel_type: str | None = None
    reference: str | list[str] | None = None
    notch: float | list[float] | None = None
    filter_order: int = 4
    max_amplitude: float | None = None
    study: str = "contrast"
    max_windows: int = 1
