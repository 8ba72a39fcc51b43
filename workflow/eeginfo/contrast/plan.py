"""Everything that the contrast study's rules need to know before any job starts."""

from dataclasses import dataclass, replace
from functools import cached_property

from eeginfo.contrast import built_in_cohorts
from eeginfo.contrast.cohort import DesignRules, Traits
from eeginfo.contrast.courses.beside import read_beside
from eeginfo.contrast.exhibits import PAPER_VARIANTS
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.measuring.call import Call
from eeginfo.contrast.measuring.chosen import ChosenMeasure, choose_measures
from eeginfo.contrast.settings import (
    ContrastSettings,
    PhysionetSettings,
    Resampling,
    Screening,
    SimulationSettings,
)
from eeginfo.contrast.sheet import bids_design, read_contrast_sheet
from eeginfo.core import bundle
from eeginfo.core.names import name_key
from eeginfo.core.records import from_mapping
from eeginfo.errors import InputError, shorten, suggestion
from eeginfo.planning import study
from eeginfo.planning.config import Config
from eeginfo.planning.findings import Findings
from eeginfo.planning.fingerprints import code_digest
from eeginfo.planning.rows import SheetReader, file_order
from eeginfo.planning.settings import RunSettings
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, Scrutiny, Source, Variant


@dataclass(frozen=True)
class ContrastPlan(study.StudyPlan):
    name = "contrast"
    settings: ContrastSettings
    measures: dict[str, ChosenMeasure]
    resampling: Resampling
    simulation: SimulationSettings
    physionet: PhysionetSettings
    traits: dict[Source, Traits]

    @property
    def sheets(self) -> list[str | None]:
        course = self.settings.course
        return [self.settings.recordings, course.beside if course else None]

    @property
    def variants(self) -> dict[str, Variant]:
        return self.preparation.variants

    @property
    def screening(self) -> Screening:
        outliers = self.settings.outliers
        return replace(outliers, variants=[v for v in outliers.variants if v in self.variants])

    @cached_property
    def layout(self) -> Layout:
        reported = {name: self.measures[name].measure for name in self.settings.measures}
        return Layout(
            conditions=self.settings.conditions,
            variants=list(self.variants),
            measures=list(reported),
            labels={name: measure.label for name, measure in reported.items()},
            units={name: measure.unit for name, measure in reported.items()},
            confidence=self.settings.confidence,
            robust_scale=self.settings.robust_scale,
            simulated=self.simulated,
            groups=self.settings.groups or [],
            covariates=self.settings.covariates,
            scores=self.settings.scores,
        )

    @property
    def traits_in_order(self) -> list[Traits]:
        """In the order of the shards' reports."""
        sources = (source for shard in self.shards.values() for source in shard)
        return [self.traits.get(source, {"group": None}) for source in sources]

    @cached_property
    def calls(self) -> dict[str, Call]:
        return {
            name: _call(name, chosen, self.settings.combine)
            for name, chosen in self.measures.items()
        }

    def measure_env(self, name: str) -> str:
        return str(self.measures[name].measure.conda_env or bundle.ENVS / "measures.yaml")


def plan_contrast(config: Config, run: RunSettings, findings: Findings) -> ContrastPlan:
    settings = from_mapping(ContrastSettings, config["contrast"])
    simulation = from_mapping(SimulationSettings, config["simulation"])
    physionet = from_mapping(PhysionetSettings, config["physionet"])

    origin, start = _origin(settings, physionet), float(settings.start)
    traits: dict[Source, Traits] = {}
    if origin == "sheet":
        reader = SheetReader("contrast", settings, run, bids_design(settings), findings)
        traits, settings = read_contrast_sheet(reader, settings)
        sources = list(traits)
    elif origin == "simulated":
        folder = study.simulated_folder(run, "contrast")
        sources = built_in_cohorts.simulated_sources(folder, simulation.subjects, start)
    else:
        sources = built_in_cohorts.physionet_sources(physionet, start, findings)
    if origin != "sheet" and "contrast.recordings" not in findings.invalid_keys:
        built_in_cohorts.check_built_in_design(settings, findings)
    sources.sort(key=lambda source: (source.subject, source.condition, *file_order(source)))

    settings = study.without_bad_channels(settings, settings.channels, sources, findings)
    offered = config["contrast"] | {"seed": run.seed, "exclude_channels": settings.exclude_channels}
    plan = ContrastPlan(
        settings=settings,
        origin=origin,
        shards=study.in_shards(sources, run, "contrast"),
        preparation=_preparation(settings),
        cohort_rules=DesignRules(
            skip=settings.skips(run),
            conditions=tuple(settings.conditions),
            needs_all=settings.needs_pairs,
            groups={s.subject: str(own["group"]) for s, own in traits.items() if own["group"]},
        ),
        measures=choose_measures(offered, findings),
        resampling=Resampling(run.seed, settings.resamples, settings.confidence),
        simulation=simulation,
        physionet=physionet,
        traits=traits,
    )
    findings.problems += _name_clashes(settings) + _variant_problems(plan)
    findings.problems += _epoch_problems(settings) + _check_problems(settings)
    _check_beside(plan, run, findings)
    return plan


def _origin(settings: ContrastSettings, physionet: PhysionetSettings) -> study.Origin:
    if settings.recordings == "physionet":
        return "folder" if physionet.folder else "download"
    return "simulated" if settings.simulated else "sheet"


def _preparation(settings: ContrastSettings) -> Preparation:
    preparation = settings.preparation(
        settings.channels, settings.samples, settings.resample, settings.variants_in_use
    )
    return replace(
        preparation,
        seconds=settings.seconds,
        max_windows=ALL_WINDOWS if settings.epochs == "all" else settings.epochs,
        min_windows=settings.min_epochs,
        cleaning=settings.steps,
        scrutiny=Scrutiny(rank=True, oversampling=True, artefacts=True, epochs=True),
        samples_setting="seconds" if settings.seconds else "samples",
    )


def _check_beside(plan: ContrastPlan, run: RunSettings, findings: Findings) -> None:
    if not ((course := plan.settings.course) and course.beside):
        return
    try:
        named = {reading.subject for reading in read_beside(course.beside, run.sheet_encoding)}
    except InputError as error:
        findings.problems += error.problems
        return
    if strangers := sorted(named - set(plan.subjects)):
        findings.warnings.append(
            f"{course.beside}: subject {shorten(strangers)} is not in the study, so is not drawn."
        )


def _epoch_problems(settings: ContrastSettings) -> list[str]:
    if settings.epochs == "all" or settings.min_epochs <= settings.epochs:
        return []
    return [
        f"contrast.min_epochs is {settings.min_epochs}, but `epochs` takes only "
        f"{settings.epochs}. Raise `epochs`, or set it to `all`."
    ]


def _check_problems(settings: ContrastSettings) -> list[str]:
    return [
        f"contrast.checks: `{check}` needs two conditions or two groups to compare."
        for check in settings.checks
        if check in ("sensitivity", "surrogates")
        and not (settings.conditions[1:] or settings.groups)
    ]


def _call(name: str, chosen: ChosenMeasure, combine: str) -> Call:
    measure = chosen.measure
    if combine == "pooled":
        combine = measure.pools or "mean"
    return Call(
        name=name,
        file=str(measure.path),
        code=code_digest(measure.path),
        arguments=chosen.arguments,
        needs_full_rank=measure.needs_full_rank,
        takes_order="order" in (measure.parameters or []) and "max_order" in chosen.arguments,
        combine=combine,
    )


def _name_clashes(settings: ContrastSettings) -> list[str]:
    problems = study.channel_clashes("contrast", settings.channels)
    problems += study.spelling_clashes("contrast.conditions", settings.conditions, name_key)
    problems += study.spelling_clashes("contrast.variants", settings.variants, str.lower)
    for key in ("groups", "covariates", "scores"):
        problems += study.spelling_clashes(
            f"contrast.{key}", getattr(settings, key) or [], name_key
        )
    if "all" in (settings.groups or []):
        problems.append(
            "contrast.groups: 'all' stands for all groups. Write it 'ALL', or rename it."
        )
    if "both" in settings.conditions:
        problems.append("contrast.conditions: 'both' stands for the two pooled. Use another name.")
    return problems


def _variant_problems(plan: ContrastPlan) -> list[str]:
    known = {*PAPER_VARIANTS, *plan.variants}
    problems = [
        f"contrast.outliers.variants: there is no variant '{name}'. {suggestion(name, known)}"
        for name in plan.settings.outliers.variants
        if name not in known
    ]
    problems += [
        f"contrast.variants: there is no variant '{name}' to drop. {suggestion(name, known)}"
        for name in plan.settings.variants
        if name not in known and name not in plan.settings.outliers.variants
    ]
    if not plan.variants:
        problems.append("contrast.variants: every variant is dropped. Keep or add one.")
    elif plan.screening.measures and not plan.screening.variants:
        problems.append(
            "contrast.outliers.variants names no variant that is in use. Choose from "
            f"{', '.join(plan.variants)}, or set `contrast.outliers.measures: []` to screen nobody."
        )
    return problems
