"""The record that `prepare` leaves in `epochs.info["description"]`, for `compute` to read."""

import json
from dataclasses import dataclass
from typing import Any

from eeginfo.core.records import from_mapping
from eeginfo.recordings.segment import ChannelRank
from eeginfo.recordings.trials import Timing

DESCRIPTION_PREFIX = "Prepared by eeginfo: "


@dataclass(frozen=True)
class Prepared:
    """What MNE's Info has no field for: the core channels, filters, rank and trial timing.

    `dependence` is valid only while the epochs have exactly these `channels`.
    """

    channels: list[str]
    core: list[str]
    passband: list[float | None]
    stopbands: list[list[float]]
    filter_order: int
    dependence: ChannelRank
    timing: Timing | None

    @property
    def description(self) -> str:
        return DESCRIPTION_PREFIX + json.dumps(self, default=vars)

    @classmethod
    def from_info(cls, info: Any) -> "Prepared | None":
        """Return the record, or None if the data did not come from `prepare`."""
        text = info["description"] or ""
        if not text.startswith(DESCRIPTION_PREFIX):
            return None
        return from_mapping(cls, json.loads(text.removeprefix(DESCRIPTION_PREFIX)))
