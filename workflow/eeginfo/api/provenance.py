"""What `prepare` did to its epochs. It travels in their `info`, so that `compute` knows it too."""

import json
from dataclasses import dataclass
from typing import Any

from eeginfo.core.records import from_mapping
from eeginfo.recordings.segment import Dependence
from eeginfo.recordings.trials import Timing

DESCRIPTION_PREFIX = "Prepared by eeginfo: "


@dataclass(frozen=True)
class Prepared:
    """`dependence` holds for these `channels` only."""

    channels: list[str]
    core: list[str]
    passband: list[float | None]
    stopbands: list[list[float]]
    filter_order: int
    dependence: Dependence
    timing: Timing | None

    @property
    def description(self) -> str:
        return DESCRIPTION_PREFIX + json.dumps(self, default=vars)

    @classmethod
    def from_info(cls, info: Any) -> "Prepared | None":
        text = info["description"] or ""
        return (
            from_mapping(cls, json.loads(text[len(DESCRIPTION_PREFIX) :]))
            if text.startswith(DESCRIPTION_PREFIX)
            else None
        )
