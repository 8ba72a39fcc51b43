"""The settings that all studies share. config/README.md says what each means.

Jobs receive these objects, so this module must not import anything heavy.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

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
