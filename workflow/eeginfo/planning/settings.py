"""The settings that all studies share. config/README.md says what each means.

Jobs receive these objects, so this module must not import anything heavy.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from eeginfo.core.names import name_key
from eeginfo.recordings.cleaning_settings import CleaningSettings, Setting
from eeginfo.recordings.source import Band, Preparation, Variant

Channels = list[str] | Literal["all", "own"]


@dataclass(frozen=True)
class RunSettings:
    """The top-level settings, which apply to the whole run."""

    results: str
    seed: int
    shard_size: int
    on_bad_recording: str
    sheet_encoding: str | None

    @property
    def folder(self) -> Path:
        """The results folder."""
        return Path(self.results).expanduser()


@dataclass(frozen=True)
class BidsSettings:
    """A study's `bids` section, which selects recordings and names their condition and group."""

    task: str | None
    session: str | None
    run: str | None
    acquisition: str | None
    condition: str | None = None
    group: str = "group"


@dataclass(frozen=True, kw_only=True)
class SheetDesign:
    """The settings by which a study's sheet is read. Most are config keys of the same name.

    Attributes:
        has_trials: Whether the recordings are cut around events.
        open_end: The setting that reads a recording to its end, as in "epochs: all", if it is set.
    """

    conditions: list[str]
    groups: list[str]
    covariates: list[str]
    categories: list[str]
    scores: list[str] = field(default_factory=list)
    predictors: list[str] = field(default_factory=list)
    annotations: dict[str, str] = field(default_factory=dict)
    has_trials: bool = False
    open_end: str | None = None

    @property
    def needs_pairs(self) -> bool:
        """Whether the design is only a paired comparison, so a subject needs both conditions."""
        return len(self.conditions) == 2 and not (self.groups or self.columns)

    @property
    def columns(self) -> list[str]:
        """The sheet's columns that hold the covariates, scores and predictors."""
        return [name_key(name) for name in [*self.covariates, *self.scores, *self.predictors]]


@dataclass(frozen=True)
class StudySettings:
    """The settings that the section of every study has."""

    recordings: str | None
    start: float
    passband: Band
    rename: dict[str, str]
    exclude_channels: list[str]
    channel_type: str | None
    reference: str | list[str] | None
    notch: float | list[float] | None
    filter_order: int
    max_amplitude: float | None
    on_bad_recording: str | None
    bids: BidsSettings
    decisions: str | None
    cleaning: Setting
    clean_by: str

    @property
    def simulated(self) -> bool:
        return self.recordings in (None, "simulated")

    @property
    def steps(self) -> CleaningSettings | None:
        """The settings of the cleaning steps, or None without cleaning."""
        return CleaningSettings.of(self.cleaning)

    @property
    def has_ica(self) -> bool:
        return bool(self.steps and self.steps.ica)

    def skips(self, run: RunSettings) -> bool:
        """Tell whether bad recordings are skipped. The study's setting overrides the run's."""
        return (self.on_bad_recording or run.on_bad_recording) == "skip"

    def preparation(
        self,
        channels: Channels,
        samples: int | None,
        resample: float | None,
        variants: dict[str, Variant],
    ) -> Preparation:
        """Return how to prepare each recording, from these settings and the study's arguments."""
        return Preparation(
            channels=channels if isinstance(channels, list) else None,
            samples=samples,
            passband=self.passband,
            resample=resample,
            variants=variants,
            rename=self.rename,
            exclude_channels=self.exclude_channels,
            channel_type=self.channel_type,
            reference=self.reference,
            notch=self.notch,
            filter_order=self.filter_order,
            max_amplitude=self.max_amplitude,
            cleaning=self.steps,
            clean_by=self.clean_by,
        )
