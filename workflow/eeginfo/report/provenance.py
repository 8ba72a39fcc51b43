"""What a run was made with."""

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


@dataclass
class Environment:
    """A conda environment, with the rules and the measures that run in it."""

    file: str
    rules: list[str] = field(default_factory=list)
    measures: list[str] = field(default_factory=list)


def settings_used(plan: Plan) -> Config:
    """The shard size changes no result, and is left out."""
    idle = {*STUDIES, "shard_size"} - set(plan.studies)
    used = {key: value for key, value in plan.config.items() if key not in idle}
    for name, study in plan.studies.items():
        used[name] = used[name] | {"exclude_channels": study.settings.exclude_channels}
    return used


def versions(in_conda: bool) -> dict[str, str]:
    """Under conda the jobs run the pinned packages, not those beside Snakemake."""
    pins = (
        "".join(path.read_text() for path in sorted(bundle.ENVS.glob("*.yaml"))) if in_conda else ""
    )
    pinned = dict(re.findall(r"- (?:conda-forge::)?([\w-]+)==?([\w.]+)", pins))
    return {
        "eeginfo": __version__,
        "python": pinned.get("python") or platform.python_version(),
        "snakemake": _installed("snakemake"),
        **{name: pinned.get(name) or _installed(name) for name in PACKAGES},
    }


def environments(plan: Plan, of_rules: Mapping[str, Path]) -> dict[str, Environment]:
    """By name. Those of eeginfo are named after their files."""
    found: dict[str, Environment] = {}
    for rule, file in of_rules.items():
        found.setdefault(file.stem, Environment(str(file))).rules.append(rule)
    contrast = plan.studies.get("contrast")
    if isinstance(contrast, ContrastPlan):
        for batch, calls in contrast.batches.items():
            name = "measures" if batch == COMMON_BATCH else batch
            own = found.setdefault(name, Environment(contrast.measure_env(calls[0].name)))
            own.measures += [call.name for call in calls]
    return found


def users_of(environments: Mapping[str, Environment]) -> dict[str, dict[str, list[str]]]:
    return {name: {"rules": e.rules, "measures": e.measures} for name, e in environments.items()}


def measure_digests(plan: Plan) -> dict[str, str]:
    contrast = plan.studies.get("contrast")
    calls = contrast.calls if isinstance(contrast, ContrastPlan) else {}
    return {name: call.code for name, call in calls.items()}


def input_paths(plan: Plan) -> list[str]:
    """Recordings, their companions, and sheets. Some exist only once the run has made them."""
    paths = (path for s in plan.studies.values() for files in s.files.values() for path in files)
    return sorted({*paths, *map(str, _sheets(plan))})


def _sheets(plan: Plan) -> list[Path]:
    names = (name for study in plan.studies.values() for name in study.sheets)
    return list(filter(Path.is_file, (Path(name).expanduser() for name in names if name)))


def _installed(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "not installed"
