"""Which acquisition indices bear on a graph. The report reads this without SciPy."""

from dataclasses import dataclass, field

from eeginfo.inference.confounds.indices import BALANCE, COMMON_MODE, Index

# The indices of the reference are flagged at a laxer level than in the contrast. One ear for two
# moves an edge of symbolic MI about as far as the balance, so at 0.01 the edge often shows first.
REFERENCE_LEVEL = 0.05
INDEX_LEVELS = dict.fromkeys([COMMON_MODE, BALANCE], REFERENCE_LEVEL)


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
