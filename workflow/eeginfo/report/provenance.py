"""Collect a run's settings, package versions, environments and inputs for provenance.json."""

import platform
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path

from eeginfo._version import __version__
from eeginfo.core import bundle
from eeginfo.planning.config import Config
from eeginfo.studies.contrast.plan import COMMON_BATCH, ContrastPlan
from eeginfo.studies.plan import Plan
from eeginfo.studies.registry import STUDIES

PACKAGES = [
    *("numpy", "scipy", "numba", "mne", "pandas", "statsmodels", "scikit-learn"),
    *("networkx", "matplotlib", "antio", "curryreader", "pyxdf"),
]
ICA_PACKAGES = ["mne-icalabel", "onnxruntime"]


@dataclass
class Environment:
    """A conda environment, with the rules and the measures that run in it."""

    file: str
    rules: list[str] = field(default_factory=list)
    measures: list[str] = field(default_factory=list)


def settings_used(plan: Plan) -> Config:
    """Return the config without `shard_size` and the unused studies, which change no result."""
    unused = {*STUDIES, "shard_size"} - set(plan.studies)
    used = {key: value for key, value in plan.config.items() if key not in unused}
    for name, study in plan.studies.items():
        used[name] = used[name] | {"exclude_channels": study.settings.exclude_channels}
    return used


def versions(in_conda: bool, with_ica: bool = False) -> dict[str, str]:
    """Return the package versions that jobs run: the pinned ones under conda, else those here."""
    packages = PACKAGES + (ICA_PACKAGES if with_ica else [])
    pinned: dict[str, str] = {}
    if in_conda:
        for path in sorted(bundle.ENVS.glob("*.yaml")):
            pinned.update(re.findall(r"- (?:conda-forge::)?([\w-]+)==?([\w.]+)", path.read_text()))
    return {
        "eeginfo": __version__,
        "python": pinned.get("python") or platform.python_version(),
        "snakemake": _installed("snakemake"),
        **{name: pinned.get(name) or _installed(name) for name in packages},
    }


def environments(plan: Plan, rule_files: Mapping[str, Path]) -> dict[str, Environment]:
    """Return the conda environments by name, given each rule's environment file.

    A bundled environment is named after its file, and one that measures declare after their batch.
    """
    by_name: dict[str, Environment] = {}
    for rule, file in rule_files.items():
        by_name.setdefault(file.stem, Environment(str(file))).rules.append(rule)
    contrast = plan.studies.get("contrast")
    if isinstance(contrast, ContrastPlan):
        for batch, calls in contrast.batches.items():
            name = "measures" if batch == COMMON_BATCH else batch
            environment = by_name.setdefault(name, Environment(contrast.measure_env(calls[0].name)))
            environment.measures += [call.name for call in calls]
    return by_name


def users_of(environments: Mapping[str, Environment]) -> dict[str, dict[str, list[str]]]:
    """Return the rules and measures of each environment, in a form that JSON can store."""
    return {name: {"rules": e.rules, "measures": e.measures} for name, e in environments.items()}


def measure_digests(plan: Plan) -> dict[str, str]:
    """Return a hash of each measure's code, by the measure's name."""
    contrast = plan.studies.get("contrast")
    calls = contrast.calls if isinstance(contrast, ContrastPlan) else {}
    return {name: call.code for name, call in calls.items()}


def input_paths(plan: Plan) -> list[str]:
    """Return the paths of all recordings, their companion files and the sheets.

    Simulated and downloaded recordings are listed although they may not exist yet.
    """
    paths = set(map(str, _sheets(plan)))
    for study in plan.studies.values():
        for shard_files in study.files.values():
            paths.update(shard_files)
    return sorted(paths)


def _sheets(plan: Plan) -> list[Path]:
    names = (name for study in plan.studies.values() for name in study.sheets)
    return list(filter(Path.is_file, (Path(name).expanduser() for name in names if name)))


def _installed(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "not installed"
