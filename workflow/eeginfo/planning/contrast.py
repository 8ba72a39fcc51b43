"""Everything that the contrast study's rules need to know before any job starts."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from eeginfo import bundle
from eeginfo.contrast.exhibits import PAPER_VARIANTS
from eeginfo.contrast.layout import Layout
from eeginfo.errors import suggestion
from eeginfo.planning import built_in_cohorts, study
from eeginfo.planning.chosen_measures import ChosenMeasure, choose_measures
from eeginfo.planning.findings import Findings
from eeginfo.planning.fingerprints import code_digest
from eeginfo.planning.pairs import paired_sources
from eeginfo.planning.rows import SheetReader, skips_bad_recordings
from eeginfo.planning.settings import Settings
from eeginfo.recordings.sheet import name_key
from eeginfo.recordings.source import Source


@dataclass(frozen=True)
class ContrastPlan(study.StudyPlan):
    name = "contrast"
    measures: dict[str, ChosenMeasure]

    @cached_property
    def variants(self) -> dict[str, Any]:
        variants = self.settings["variants"]
        return {name: bands for name, bands in variants.items() if bands is not False}

    def own_preparation(self) -> dict[str, Any]:
        return {"variants": self.variants}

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
            simulated=self.simulated,
        )
        return asdict(layout)

    def measure_call(self, name: str) -> dict[str, Any]:
        chosen = self.measures[name]
        return {
            "file": str(chosen.measure.path),
            "code": code_digest(chosen.measure.path),
            "arguments": chosen.arguments,
            "needs_full_rank": chosen.measure.needs_full_rank,
            "takes_order": "order" in (chosen.measure.parameters or [])
            and "max_order" in chosen.arguments,
        }

    def measure_env(self, name: str) -> str:
        return str(self.measures[name].measure.conda_env or bundle.ENVS / "measures.yaml")


def plan_contrast(settings: Settings, findings: Findings) -> ContrastPlan:
    origin, sources = _find_sources(settings, findings)
    sources.sort(key=lambda source: (source.subject, source.condition))
    contrast = study.without_bad_channels(settings["contrast"], sources, findings)
    plan = ContrastPlan(
        contrast,
        origin,
        study.in_shards(sources, settings, "contrast"),
        skips_bad_recordings(settings, "contrast"),
        choose_measures(contrast | {"seed": settings["seed"]}, findings),
    )
    findings.problems += _name_clashes(contrast) + _variant_problems(plan)
    return plan


def _find_sources(settings: Settings, findings: Findings) -> tuple[study.Origin, list[Source]]:
    contrast = settings["contrast"]
    start, physionet = float(contrast["start"]), contrast["recordings"] == "physionet"
    if not physionet and not study.is_simulated(contrast):
        return "sheet", paired_sources(SheetReader(settings, "contrast", findings))
    if "contrast.recordings" not in findings.invalid_keys:
        built_in_cohorts.check_built_in_conditions(contrast["conditions"], findings)
    if physionet:
        sources = built_in_cohorts.physionet_sources(settings["physionet"], start, findings)
        return "folder" if settings["physionet"]["folder"] else "download", sources
    folder, subjects = (
        study.simulated_folder(settings, "contrast"),
        settings["simulation"]["subjects"],
    )
    return "simulated", built_in_cohorts.simulated_sources(folder, subjects, start)


def _name_clashes(contrast: dict[str, Any]) -> list[str]:
    problems = study.channel_clashes("contrast", contrast)
    problems += study.spelling_clashes("contrast.conditions", contrast["conditions"], name_key)
    problems += study.spelling_clashes("contrast.variants", contrast["variants"], str.lower)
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
