"""Everything that the contrast study's rules need to know before any job starts."""

from collections import defaultdict
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from eeginfo import bundle
from eeginfo.contrast.exhibits import PAPER_VARIANTS
from eeginfo.contrast.layout import Layout
from eeginfo.errors import suggestion
from eeginfo.planning import built_in_cohorts
from eeginfo.planning.chosen_measures import ChosenMeasure, choose_measures
from eeginfo.planning.findings import Findings
from eeginfo.planning.fingerprints import code_digest, file_stamp
from eeginfo.planning.paired_sheet import sheet_sources
from eeginfo.planning.settings import Settings
from eeginfo.planning.shards import shard_sources
from eeginfo.recordings.channels import channel_key
from eeginfo.recordings.sheet import name_key
from eeginfo.recordings.source import Preparation, Source, files_of
from eeginfo.tsv import natural_order

Origin = Literal["simulated", "download", "folder", "sheet"]


@dataclass(frozen=True)
class ContrastPlan:
    """Methods return plain values, because Snakemake compares a job's params between runs."""

    settings: dict[str, Any]
    origin: Origin
    shards: dict[str, list[Source]]
    measures: dict[str, ChosenMeasure]

    @cached_property
    def variants(self) -> dict[str, Any]:
        variants = self.settings["variants"]
        return {name: bands for name, bands in variants.items() if bands is not False}

    @property
    def preparation(self) -> dict[str, Any]:
        channels = self.settings["channels"]
        shared = {key: self.settings[key] for key in ("samples", "passband", "resample")}
        chosen = None if channels == "all" else channels
        return asdict(Preparation(channels=chosen, variants=self.variants, **shared))

    @property
    def screening(self) -> dict[str, Any]:
        outliers = self.settings["outliers"]
        return outliers | {"variants": [v for v in outliers["variants"] if v in self.variants]}

    @property
    def layout(self) -> dict[str, Any]:
        reported = {name: self.measures[name].measure for name in self.settings["measures"]}
        layout = Layout(
            conditions=self.settings["conditions"],
            variants=list(self.variants),
            measures=list(reported),
            labels={name: measure.label for name, measure in reported.items()},
            units={name: measure.unit for name, measure in reported.items()},
            confidence=self.settings["confidence"],
            robust_scale=self.settings["robust_scale"],
            simulated=self.origin == "simulated",
        )
        return asdict(layout)

    @cached_property
    def cohort(self) -> list[Source]:
        sources = (source for shard in self.shards.values() for source in shard)
        return sorted(sources, key=lambda source: (natural_order(source.subject), source.condition))

    def sources(self, shard: str) -> list[dict[str, Any]]:
        return [asdict(source) for source in self.shards[shard]]

    def paths(self, shard: str) -> list[str]:
        return [source.path for source in self.shards[shard]]

    def input_files(self, shard: str) -> list[str]:
        """Snakemake would take braces for wildcards, so such files are tracked by stamp alone."""
        if self.origin == "download":
            return []
        return [file for file in self._files(shard) if "{" not in file and "}" not in file]

    def stamps(self, shard: str) -> list[str]:
        made_by_the_run = self.origin in ("simulated", "download")
        return [] if made_by_the_run else [file_stamp(file) for file in self._files(shard)]

    def measure_call(self, name: str) -> dict[str, Any]:
        chosen = self.measures[name]
        return {
            "file": str(chosen.measure.path),
            "code": code_digest(chosen.measure.path),
            "arguments": chosen.arguments,
            "needs_full_rank": chosen.measure.needs_full_rank,
        }

    def measure_env(self, name: str) -> str:
        return str(self.measures[name].measure.conda_env or bundle.ENVS / "measures.yaml")

    def _files(self, shard: str) -> list[str]:
        return list(dict.fromkeys(file for path in self.paths(shard) for file in files_of(path)))


def plan_contrast(settings: Settings, findings: Findings) -> ContrastPlan:
    contrast = settings["contrast"]
    origin, sources = _find_sources(settings, findings)
    sources.sort(key=lambda source: (source.subject, source.condition))
    shards = shard_sources(sources, settings["shard_size"])
    plan = ContrastPlan(contrast, origin, shards, choose_measures(contrast, findings))
    findings.problems += _name_clashes(contrast) + _variant_problems(plan)
    return plan


def _find_sources(settings: Settings, findings: Findings) -> tuple[Origin, list[Source]]:
    contrast = settings["contrast"]
    recordings, conditions = contrast["recordings"], contrast["conditions"]
    start = float(contrast["start"])
    if recordings not in (None, "physionet"):
        return "sheet", sheet_sources(Path(recordings).expanduser(), conditions, start, findings)
    if "contrast.recordings" not in findings.invalid_keys:
        built_in_cohorts.check_built_in_conditions(conditions, findings)
    if recordings == "physionet":
        sources = built_in_cohorts.physionet_sources(settings["physionet"], start, findings)
        return "folder" if settings["physionet"]["folder"] else "download", sources
    folder = Path(settings["results"]).expanduser() / "simulated"
    subjects = settings["simulation"]["subjects"]
    return "simulated", built_in_cohorts.simulated_sources(folder, subjects, start)


def _name_clashes(contrast: dict[str, Any]) -> list[str]:
    spellings = defaultdict(list)
    for condition in contrast["conditions"]:
        spellings["conditions", name_key(condition)].append(condition)
    for variant in contrast["variants"]:
        spellings["variants", variant.lower()].append(variant)
    for channel in [] if contrast["channels"] == "all" else contrast["channels"]:
        spellings["channels", channel_key(channel)].append(channel)
    problems = [
        f"contrast.{key}: {' and '.join(names)} are two spellings of one name. Keep one."
        for (key, _), names in spellings.items()
        if len(names) > 1
    ]
    if "both" in contrast["conditions"]:
        problems.append("contrast.conditions: 'both' stands for the two pooled. Use another name.")
    return problems


def _variant_problems(plan: ContrastPlan) -> list[str]:
    known = {*PAPER_VARIANTS, *plan.variants}
    problems = [
        f"contrast.outliers.variants: there is no variant '{name}'. {suggestion(name, known)}"
        for name in plan.settings["outliers"]["variants"]
        if name not in known
    ]
    problems += [
        f"contrast.variants: there is no variant '{name}' to drop. {suggestion(name, known)}"
        for name in plan.settings["variants"]
        if name not in known and name not in plan.settings["outliers"]["variants"]
    ]
    if not plan.variants:
        problems.append("contrast.variants: every variant is dropped. Keep or add one.")
    elif plan.screening["measures"] and not plan.screening["variants"]:
        problems.append(
            "contrast.outliers.variants names no variant that is in use. Choose from "
            f"{', '.join(plan.variants)}, or set `contrast.outliers.measures: []` to screen nobody."
        )
    return problems
