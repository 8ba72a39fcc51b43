"""The networks study's settings. config/README.md says what each means."""

from collections.abc import Sequence
from dataclasses import dataclass

from eeginfo.planning.settings import Channels, StudySettings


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
    channels: Channels
    annotation: str | None
    samples: int | None
    resample: float | None
    methods: list[str]
    bands: list[str]
    band_edges: dict[str, list[float]]
    power_bands: list[str]
    permutations: int
    nbs_threshold: float
    symbolisation: Symbolisation
    classification: Classification

    def edges(self, bands: Sequence[str]) -> dict[str, list[float]]:
        """Return the edges in Hz of each of these bands. Unknown names are left out."""
        return {band: self.band_edges[band] for band in bands if band in self.band_edges}
