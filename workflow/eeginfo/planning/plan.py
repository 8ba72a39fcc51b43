"""From a config to a checked plan, or to one error that lists every problem."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eeginfo.errors import InputError
from eeginfo.planning.config_files import config_file_problems
from eeginfo.planning.contrast import ContrastPlan, plan_contrast
from eeginfo.planning.findings import Findings
from eeginfo.planning.networks import NetworksPlan, plan_networks
from eeginfo.planning.settings import Settings, load_settings
from eeginfo.planning.study import StudyPlan
from eeginfo.planning.triplets import TripletsPlan, plan_triplets

STUDIES = ("contrast", "triplets", "networks")


@dataclass(frozen=True)
class Plan:
    """A study that does not run is None."""

    settings: Settings
    results: Path
    contrast: ContrastPlan | None
    triplets: TripletsPlan | None
    networks: NetworksPlan | None
    warnings: list[str]

    @property
    def studies(self) -> dict[str, StudyPlan]:
        return {name: getattr(self, name) for name in STUDIES if getattr(self, name)}


def make_plan(config: Mapping[str, Any], config_files: Sequence[str | Path] = ()) -> Plan:
    plan, problems = draft_plan(config, config_files)
    if problems:
        raise InputError(problems)
    return plan


def draft_plan(
    config: Mapping[str, Any], config_files: Sequence[str | Path]
) -> tuple[Plan, list[str]]:
    """As much of a plan as the config and the sheets allow, and what is wrong with them."""
    findings = Findings()
    for file in config_files:
        findings.problems += config_file_problems(Path(file))
    settings = load_settings(config, findings)
    results = Path(settings["results"]).expanduser()
    if any(folder.is_file() for folder in [results, *results.parents]):
        findings.problems.append(f"results: a file stands where the folder {results} would go.")
    try:
        codecs.lookup(settings["sheet_encoding"] or "utf-8")
    except LookupError:
        findings.problems.append(f"sheet_encoding: {settings['sheet_encoding']} is no code page.")
        settings["sheet_encoding"] = None

    running = [name for name in STUDIES if settings[name]["recordings"]] or STUDIES
    findings.warnings += [
        f"the {name} study has settings, but does not run, since `{name}.recordings` is not set."
        for name in STUDIES
        if name not in running
        and isinstance(config.get(name), dict)
        and "recordings" not in config[name]
    ]
    plan = Plan(
        settings,
        results,
        plan_contrast(settings, findings) if "contrast" in running else None,
        plan_triplets(settings, findings) if "triplets" in running else None,
        plan_networks(settings, findings) if "networks" in running else None,
        findings.warnings,
    )
    return plan, list(dict.fromkeys(findings.problems))
