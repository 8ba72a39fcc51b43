"""From a config to a checked plan, or to one error that lists every problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eeginfo.errors import InputError
from eeginfo.planning.config_files import config_file_problems
from eeginfo.planning.contrast import ContrastPlan, plan_contrast
from eeginfo.planning.findings import Findings
from eeginfo.planning.settings import Settings, load_settings


@dataclass(frozen=True)
class Plan:
    settings: Settings
    results: Path
    contrast: ContrastPlan
    warnings: list[str]


def make_plan(config: Mapping[str, Any], config_files: Sequence[str | Path] = ()) -> Plan:
    findings = Findings()
    for file in config_files:
        findings.problems += config_file_problems(Path(file))
    settings = load_settings(config, findings)
    results = Path(settings["results"]).expanduser()
    if any(folder.is_file() for folder in [results, *results.parents]):
        findings.problems.append(f"results: a file stands where the folder {results} would go.")
    contrast = plan_contrast(settings, findings)
    if findings.problems:
        raise InputError(findings.problems)
    return Plan(settings, results, contrast, findings.warnings)
