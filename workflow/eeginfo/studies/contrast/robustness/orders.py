"""Compute a reanalysis's measures as configured, and also at fixed VAR orders.

This runs in the measures' environments, and so must not import pandas.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import Panel, by_recording
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.segment import Segment


def cases_of(calls: Sequence[Call], orders: Sequence[int]) -> list[tuple[Call, int]]:
    """Pair each measure with 0, for its configured order, and then with each order to fix."""
    fixed = product([call for call in calls if call.takes_order], orders)
    return [*((call, 0) for call in calls), *fixed]


class OrderPanel(Panel):
    """A Panel that computes every case of `cases_of`, and labels each value with its order."""

    def __init__(
        self, measures: Sequence[tuple[Compute, Call]], orders: Sequence[int] = ()
    ) -> None:
        computes = {call.name: compute for compute, call in measures}
        self._cases = cases_of([call for _, call in measures], orders)
        super().__init__(
            (computes[call.name], _with_order(call, order)) for call, order in self._cases
        )

    def results(self) -> list[Value]:
        results = zip(super().results(), self._cases, strict=True)
        return [replace(value, order=order, by_epoch=[]) for value, (_, order) in results]


def measure_stored(
    measures: Sequence[tuple[Compute, Call]], orders: Sequence[int], segments: Iterable[Segment]
) -> Iterator[Value]:
    """Measure the segments that a reanalysis stored for measures with their own environment."""
    for recording in by_recording(segments):
        panels: dict[object, OrderPanel] = defaultdict(lambda: OrderPanel(measures, orders))
        for segment in recording:
            panels[segment.variant, segment.repeat].add(segment)
        for panel in panels.values():
            yield from panel.results()


def _with_order(call: Call, order: int) -> Call:
    return replace(call, arguments=call.arguments | {"order": order}) if order else call
