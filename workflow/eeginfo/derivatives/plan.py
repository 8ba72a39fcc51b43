"""What the job that writes the derivative needs of each study's plan."""

from dataclasses import dataclass, field
from typing import Any

from eeginfo.core.plain import as_plain
from eeginfo.derivatives.paths import without_folders
from eeginfo.planning.study_plan import StudyPlan
from eeginfo.recordings.source import Preparation, Source
from eeginfo.studies.contrast.plan import ContrastPlan

# The tables of each study that hold values of single subjects.
VALUE_TABLES = {
    "contrast": ["measures", "channel_values", "epoch_values"],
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


def plan_export(plan: StudyPlan, seed: int) -> Export:
    shards = [list(sources) for sources in plan.shards.values()]
    common = plan.name, shards, plan.preparation, plan.group_of, plan.simulated
    if isinstance(plan, ContrastPlan):
        return Export(*common, _arguments(plan, seed), _describe_measures(plan))
    if plan.name == "triplets":
        folders = {shard: sources[0].subject for shard, sources in plan.shards.items()}
        return Export(*common, folders=folders)
    return Export(*common)


def _arguments(plan: ContrastPlan, seed: int) -> dict[str, Any]:
    parameters = {}
    for name in plan.reported:
        given = plan.settings.parameters.get(name, {})
        arguments = dict(plan.measures[name].arguments)
        if "seed" not in given:  # `compute` has an argument of its own for it
            arguments.pop("seed", None)
        if "measure" in given:
            arguments["measure"] = given["measure"]
        if arguments:
            parameters[name] = without_folders(as_plain(arguments))
    return {"combine": plan.settings.combine, "seed": seed, "parameters": parameters}


def _describe_measures(plan: ContrastPlan) -> dict[str, dict[str, Any]]:
    layout, meanings = plan.layout, plan.meanings
    described: dict[str, dict[str, Any]] = {
        name: {
            "LongName": layout.labels[name],
            "Description": meanings[name],
            "Units": layout.units.get(name) or "n/a",
        }
        for name in layout.measures
    }
    for region in plan.regions:
        described[region.name]["Description"] += f" Averaged over {', '.join(region.channels)}."
    return described
