"""What a contrast compares, in the order and words in which its outputs show it."""

from dataclasses import dataclass, field, replace

from eeginfo.contrast.settings import ContrastSettings
from eeginfo.core.names import spoken
from eeginfo.measuring.regions import Region


@dataclass(frozen=True)
class Layout:
    """A label may hold math between dollar signs. `measures` includes those of `regions`."""

    conditions: list[str]
    variants: list[str]
    measures: list[str]
    labels: dict[str, str]
    units: dict[str, str]
    confidence: float
    robust_scale: str
    simulated: bool
    groups: list[str] = field(default_factory=list)
    covariates: list[str] = field(default_factory=list)
    scores: list[str] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)
    may_have_maps: bool = False

    @property
    def paired(self) -> bool:
        """Whether there are two conditions for the paper's tables."""
        return len(self.conditions) > 1

    @property
    def compares(self) -> bool:
        return self.paired or bool(self.groups)

    @property
    def extended(self) -> bool:
        """Whether the design is more, or less, than the paper's two conditions."""
        return len(self.conditions) != 2 or bool(self.groups or self.covariates or self.scores)

    @property
    def paper(self) -> "Layout":
        """What the paper's tables are about: the first two conditions, all groups together."""
        return replace(self, conditions=self.conditions[:2], groups=[], covariates=[], scores=[])

    @property
    def difference(self) -> str:
        return " minus ".join(map(spoken, self.conditions[:2]))

    @property
    def interval(self) -> str:
        return f"{100 * self.confidence:.12g}% interval"

    @property
    def without_regions(self) -> "Layout":
        means = {region.name for region in self.regions}
        return replace(self, measures=[m for m in self.measures if m not in means], regions=[])

    def formula(self, estimator: str) -> str:
        robust = f"median / {self.robust_scale.capitalize()}"
        return "mean / SD" if estimator == "standard" else robust

    def label_with_unit(self, measure: str, separator: str = " ") -> str:
        unit = self.units[measure]
        return self.labels[measure] + (f"{separator}({unit})" if unit else "")


@dataclass(frozen=True)
class Outline:
    """What the report's section needs beyond the tables. `checks` are those that have run.

    `labels` includes the measures that are only screened.
    """

    settings: ContrastSettings
    layout: Layout
    checks: list[str]
    labels: dict[str, str]
