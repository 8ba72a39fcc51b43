"""What the figures and the report need to know of a networks study, besides its tables."""

from dataclasses import dataclass, field
from itertools import product

from eeginfo.inference.comparison import Comparison, comparisons_of
from eeginfo.studies.networks.settings import Factors, NetworksSettings


@dataclass(frozen=True)
class Cases:
    """The methods and each band's edges. `labels` names the methods that are not the paper's."""

    methods: list[str]
    bands: dict[str, list[float]]
    labels: dict[str, str]
    user_defined: list[str]

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return list(product(self.methods, self.bands))


@dataclass(frozen=True)
class Outline:
    """`labels` and `meanings` describe each method that is a measure of the contrast."""

    settings: NetworksSettings
    factors: Factors
    labels: dict[str, str]
    meanings: dict[str, str]
    user_defined: list[str] = field(default_factory=list)

    @property
    def cases(self) -> Cases:
        settings = self.settings
        bands = settings.edges(settings.bands)
        return Cases(settings.methods, bands, self.labels, self.user_defined)


def edge_figure_names(factors: Factors) -> dict[Comparison, str]:
    """Return the name of each comparison's figure, in the folder of each method and band."""
    comparisons = enumerate(comparisons_of(factors), start=1)
    return {comparison: f"figure_edges_{number}" for number, comparison in comparisons}
