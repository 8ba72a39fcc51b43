"""The contrast's settings. config/README.md says what each means."""

from dataclasses import dataclass
from typing import Any, Literal

from eeginfo.core.records import from_mapping
from eeginfo.planning.settings import Channels, SheetDesign, StudySettings
from eeginfo.recordings.cleaning_settings import Setting
from eeginfo.recordings.source import Variant
from eeginfo.recordings.trials import Trials

DEFAULT_PASSBAND = [1, None]


@dataclass(frozen=True)
class Screening:
    """The `outliers` section, which sets how outlying subjects are excluded."""

    iqr_factor: float
    share: float
    measures: list[str]
    variants: list[str]


@dataclass(frozen=True)
class SensitivityGrid:
    """The `sensitivity` section: the alternative choices with which the analysis is repeated."""

    resample: list[float | None]
    length: list[float]
    position: list[float]
    reference: list[str | list[str] | None]
    filter_order: list[int]
    normal_transform: list[bool]
    orders: list[int]
    cleaning: list[Setting]


@dataclass(frozen=True)
class TimeCourse:
    """A sliding window's length and step, in seconds.

    `beside` names a sheet of external signals, such as a monitor's, to draw and correlate.
    """

    seconds: float
    step: float
    beside: str | None = None


def _time_course(window: dict[str, object] | None) -> TimeCourse | None:
    """Read a sliding window's settings. The step defaults to the window's length."""
    return from_mapping(TimeCourse, {"step": window["seconds"], **window}) if window else None


@dataclass(frozen=True)
class CoverageSettings:
    sizes: list[int]
    simulations: int


@dataclass(frozen=True)
class ContrastSettings(StudySettings):
    conditions: list[str]
    groups: list[str] | None
    covariates: list[str]
    categories: list[str]
    scores: list[str]
    predictors: list[str]
    regions: dict[str, list[str]]
    channels: Channels
    core_channels: list[str] | None
    annotations: dict[str, str]
    samples: int
    seconds: float | None
    epochs: int | Literal["all"]
    min_epochs: int
    combine: str
    time_course: dict[str, object] | None
    trials: dict[str, Any] | None
    resample: float | None
    variants: dict[str, dict[str, object] | Literal[False]]
    measures: list[str]
    primary: list[str] | None
    smallest_effect: float | None
    measure_dirs: list[str]
    parameters: dict[str, dict[str, object]]
    max_order: int
    outliers: Screening
    resamples: int
    confidence: float
    power: float
    robust_scale: str
    checks: list[str]
    sensitivity: SensitivityGrid
    surrogate_repeats: int
    coverage: CoverageSettings

    @property
    def sheet_design(self) -> SheetDesign:
        return SheetDesign(
            conditions=self.conditions,
            groups=self.groups or [],
            covariates=self.covariates,
            categories=self.categories,
            scores=self.scores,
            predictors=self.predictors,
            annotations=self.annotations,
            has_trials=self.trials is not None,
            open_end="epochs: all" if self.trials is None and self.epochs == "all" else None,
        )

    @property
    def needs_pairs(self) -> bool:
        """Whether the design is only a paired comparison, so a subject needs both conditions."""
        return self.sheet_design.needs_pairs

    @property
    def shares_channels(self) -> bool:
        """Whether a channel's name means the same place in all subjects."""
        return self.channels != "own"

    @property
    def verdict_settings(self) -> "VerdictSettings":
        pools = self.combine == "pooled"
        return VerdictSettings(self.primary or [], self.smallest_effect, self.passband[0], pools)

    @property
    def course(self) -> TimeCourse | None:
        """The sliding window over whole recordings, if `time_course` is set."""
        return _time_course(self.time_course)

    @property
    def trial_settings(self) -> Trials | None:
        """The `trials` section. Stored trials are refiltered only for a non-default passband."""
        if self.trials is None:
            return None
        return from_mapping(
            Trials, self.trials | {"refilter": list(self.passband) != DEFAULT_PASSBAND}
        )

    @property
    def takes_all_epochs(self) -> bool:
        """Whether all epochs are used. With trials, the default `epochs: 1` means all too."""
        return self.epochs == "all" or (self.trials is not None and self.epochs == 1)

    @property
    def trial_window(self) -> TimeCourse | None:
        """The sliding window within trials, if `trials.window` is set."""
        return _time_course((self.trials or {}).get("window"))

    @property
    def variants_in_use(self) -> dict[str, Variant]:
        """The variants, without those that the config drops by setting them to false."""
        kept = {name: filters for name, filters in self.variants.items() if filters is not False}
        return {name: from_mapping(Variant, filters) for name, filters in kept.items()}


@dataclass(frozen=True)
class SimulationSettings:
    subjects: int
    seconds: int


@dataclass(frozen=True)
class PhysionetSettings:
    subjects: list[int] | Literal["all"]
    folder: str | None
    cache: str
    url: str
    checksums: str | None


@dataclass(frozen=True)
class VerdictSettings:
    """The settings that the verdicts depend on.

    `highpass` is the passband's lower edge in Hz, and `pools` says whether epochs are pooled.
    """

    primary: list[str]
    smallest_effect: float | None
    highpass: float | None
    pools: bool
