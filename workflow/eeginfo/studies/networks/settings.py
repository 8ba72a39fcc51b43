"""The networks study's settings. config/README.md says what each means."""

from collections.abc import Sequence
from dataclasses import dataclass

from eeginfo.planning.settings import Channels, SheetDesign, StudySettings


@dataclass(frozen=True)
class Symbolisation:
    """The settings on which the symbolic graphs depend."""

    dimensions: list[int]
    delays: list[int] | None
    max_distortion: float
    max_symbols: int


@dataclass(frozen=True)
class Classification:
    """The settings on which the classification depends."""

    classifiers: list[str]
    neighbours: int
    max_features: int
    runs: int


@dataclass(frozen=True)
class Factors:
    """The levels and columns of design.tsv, as `inference.Design` takes them."""

    conditions: list[str]
    groups: list[str]
    covariates: list[str]
    categories: list[str]


@dataclass(frozen=True)
class NetworksSettings(StudySettings):
    groups: list[str] | None
    conditions: list[str] | None
    covariates: list[str]
    categories: list[str]
    annotations: dict[str, str]
    channels: Channels
    annotation: str | None
    samples: int | None
    resample: float | None
    methods: list[str]
    measure_dirs: list[str]
    bands: list[str]
    band_edges: dict[str, list[float]]
    power_bands: list[str]
    permutations: int
    nbs_threshold: float
    symbolisation: Symbolisation
    classification: Classification

    @property
    def needs_groups(self) -> bool:
        """Whether the config names groups, or has no conditions to compare in their place."""
        return bool(self.groups) or len(self.conditions or []) < 2

    @property
    def sheet_design(self) -> SheetDesign:
        return SheetDesign(
            conditions=self.conditions or [],
            groups=self.groups or [],
            covariates=self.covariates,
            categories=self.categories,
            annotations=self.annotations,
            open_end=None if self.samples else "samples: null",
        )

    def edges(self, bands: Sequence[str]) -> dict[str, list[float]]:
        """Return the edges in Hz of each of these bands. Unknown names are left out."""
        return {band: self.band_edges[band] for band in bands if band in self.band_edges}
