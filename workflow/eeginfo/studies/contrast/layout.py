"""What a contrast compares, in the order and words in which its outputs show it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from eeginfo.core.names import spoken
from eeginfo.measuring.catalogue import Measure
from eeginfo.measuring.regions import Region
from eeginfo.recordings.source import Variant
from eeginfo.studies.contrast.settings import ContrastSettings

# With fewer placed channels, no head is drawn.
FEWEST_FOR_A_MAP = 6


@dataclass(frozen=True)
class Layout:
    """A label may hold math between dollar signs. `measures` includes those of `regions`.

    Of the measures, those `on_core` take all channels together, and some of these grow with their
    number (`by_count`). Those `from_spectrum` are functions of the power spectrum.
    Those `on_average` take the trials' average, and noise does not bias the `linear` ones.
    `emptied` has, for each variant, the measures of a band that it removes.
    `categories` are the covariates whose numbers are labels.
    """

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
    categories: list[str] = field(default_factory=list)
    scores: list[str] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)
    shares_channels: bool = True
    may_have_maps: bool = False
    on_core: list[str] = field(default_factory=list)
    by_count: list[str] = field(default_factory=list)
    from_spectrum: list[str] = field(default_factory=list)
    on_average: list[str] = field(default_factory=list)
    linear: list[str] = field(default_factory=list)
    always_pooled: list[str] = field(default_factory=list)
    emptied: dict[str, list[str]] = field(default_factory=dict)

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

    def measures_in(self, variant: str) -> list[str]:
        """Those that make sense there, which alpha power does not with alpha removed."""
        return [name for name in self.measures if name not in self.emptied.get(variant, [])]

    def formula(self, estimator: str) -> str:
        robust = f"median / {self.robust_scale.capitalize()}"
        return "mean / SD" if estimator == "standard" else robust

    def label_with_unit(self, measure: str, separator: str = " ") -> str:
        unit = self.units[measure]
        return self.labels[measure] + (f"{separator}({unit})" if unit else "")


def with_measures(
    design: Layout,
    measures: Mapping[str, Measure],
    regions: list[Region],
    variants: Mapping[str, Variant],
) -> Layout:
    labels, units = {}, {}
    for name, measure in measures.items():
        labels[name], units[name] = measure.label, measure.unit
        for region in (own for own in regions if own.measure == name):
            labels[region.name] = f"{measure.label} ({spoken(region.region)})"
            units[region.name] = measure.unit
    on_core = {name: own for name, own in measures.items() if own.takes_core}

    def with_regions(names: Iterable[str]) -> list[str]:
        whole = list(names)
        return whole + [own.name for own in regions if own.measure in whole]

    return replace(
        design,
        measures=list(labels),
        labels=labels,
        units=units,
        regions=regions,
        # A user's measure need not say beforehand that it has a value for each channel.
        may_have_maps=design.shares_channels
        and any(own.per_channel or not own.is_built_in for own in measures.values()),
        on_core=list(on_core),
        by_count=[
            name for name, own in on_core.items() if own.needs_full_rank or not own.is_built_in
        ],
        from_spectrum=with_regions(name for name, own in measures.items() if own.from_spectrum),
        on_average=with_regions(name for name, own in measures.items() if own.takes_average),
        always_pooled=with_regions(name for name, own in measures.items() if own.always_pools),
        emptied={
            name: with_regions(
                key for key, own in measures.items() if _is_removed(own.band, variant)
            )
            for name, variant in variants.items()
        },
        linear=with_regions(name for name, own in measures.items() if own.is_linear),
    )


def _is_removed(band: Sequence[float], variant: Variant) -> bool:
    if (
        len(band) != 2
        or not all(isinstance(edge, int | float) for edge in band)
        or not variant.stopband
    ):
        return False
    return variant.stopband[0] <= band[0] and band[1] <= variant.stopband[1]


@dataclass(frozen=True)
class Outline:
    """What the report's section needs beyond the tables. `checks` are those that have run.

    `labels` includes the measures that are only screened.
    """

    settings: ContrastSettings
    layout: Layout
    checks: list[str]
    labels: dict[str, str]
    shows_people: bool = False
    meanings: dict[str, str] = field(default_factory=dict)
