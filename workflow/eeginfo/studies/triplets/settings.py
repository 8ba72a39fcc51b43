"""The triplets study's settings. config/README.md says what each means."""

from dataclasses import dataclass

from eeginfo.planning.settings import StudySettings
from eeginfo.recordings.source import Band

NULL_MODELS = ("shuffle", "shift", "blocks")
# A map varies most in the grid's corners, and its surrogates do not. Without this factor
# on the resection's p-value, up to 9% of simulated corner resections were significant at 0.05.
CORNER_ALLOWANCE = 1.5


@dataclass(frozen=True)
class Analysis:
    """The settings on which II and its tests depend."""

    estimators: list[str]
    bins: int
    binning: str
    null_model: str
    surrogates: int
    shift_surrogates: int
    alpha: float


@dataclass(frozen=True)
class TripletsSettings(StudySettings):
    electrodes: str | None
    annotation: str | None
    sfreq: float | None
    window: int
    max_windows: int
    bands: list[str]
    band_edges: dict[str, Band]
    fixed: list[str]
    example: str | None
    analysis: Analysis


@dataclass(frozen=True)
class Outline:
    """What the report's section needs beyond the tables. `folders` has each subject's folder."""

    settings: TripletsSettings
    folders: dict[str, str]
