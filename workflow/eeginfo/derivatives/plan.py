"""Take from a study's plan what its part of the derivative needs."""

from typing import Any

from eeginfo.core.plain import as_plain
from eeginfo.derivatives.export import Export
from eeginfo.derivatives.paths import without_folders
from eeginfo.planning.study_plan import StudyPlan
from eeginfo.studies.contrast.plan import ContrastPlan
from eeginfo.studies.triplets.plan import TripletsPlan


def plan_export(plan: StudyPlan, seed: int) -> Export:
    shards = [list(sources) for sources in plan.shards.values()]
    common = plan.name, shards, plan.preparation, plan.group_of, plan.simulated
    if isinstance(plan, ContrastPlan):
        return Export(*common, _arguments(plan, seed), _describe_measures(plan))
    if isinstance(plan, TripletsPlan):
        folders = {folder: patient.subject for folder, patient in plan.patients.items()}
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
