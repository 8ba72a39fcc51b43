"""What the job that writes the derivative knows of a study. It needs none of the planner."""

from dataclasses import dataclass, field
from typing import Any

from eeginfo.recordings.source import Preparation, Source

# The tables of each study that hold values of single subjects.
VALUE_TABLES = {
    "contrast": ["measures", "channel_values", "epoch_values", "recording_values"],
    "networks": ["metrics", "power"],
    "triplets": ["electrodes"],
}


@dataclass(frozen=True)
class Export:
    """One study's part of the derivative.

    Attributes:
        shards: The sources of each shard, in the order of its reports.
        arguments: Those with which `compute` gives the run's values.
        measures: The name, meaning and unit of each measure, under BIDS' keys.
        folders: The subject of each folder of tables, if every subject has one.
    """

    study: str
    shards: list[list[Source]]
    preparation: Preparation
    groups: dict[str, str]
    simulated: bool
    arguments: dict[str, Any] = field(default_factory=dict)
    measures: dict[str, dict[str, Any]] = field(default_factory=dict)
    folders: dict[str, str] = field(default_factory=dict)

    @property
    def sources(self) -> list[Source]:
        return [source for shard in self.shards for source in shard]
