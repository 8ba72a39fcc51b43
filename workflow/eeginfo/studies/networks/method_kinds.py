"""Which acquisition indices bear on a graph. The report reads this without SciPy."""

from dataclasses import dataclass, field

from eeginfo.inference.confounds.indices import Index


@dataclass(frozen=True)
class MethodKinds:
    """Methods as `MeasureKinds`. Each is nonlinear, and takes pairs of channels in one segment."""

    measures: list[str]
    on_core: list[str] = field(default_factory=list)
    by_count: list[str] = field(default_factory=list)
    on_average: list[str] = field(default_factory=list)
    linear: list[str] = field(default_factory=list)
    always_pooled: list[str] = field(default_factory=list)

    @property
    def joining(self) -> list[str]:
        return self.measures


def bears_on(index: Index, method: str) -> bool:
    return bool(index.measures(MethodKinds([method])))
