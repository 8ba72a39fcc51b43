"""The measures of a check, each as it is and at fixed VAR orders. Needs only NumPy."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import Panel, by_recording
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.segment import Segment


def cases_of(calls: Sequence[Call], orders: Sequence[int]) -> list[tuple[Call, int]]:
    """Each measure with the order to fix, or with 0 for its own."""
    fixed = product([call for call in calls if call.takes_order], orders)
    return [*((call, 0) for call in calls), *fixed]


class OrderPanel(Panel):
    def __init__(
        self, measures: Sequence[tuple[Compute, Call]], orders: Sequence[int] = ()
    ) -> None:
        computes = {call.name: compute for compute, call in measures}
        self._cases = cases_of([call for _, call in measures], orders)
        super().__init__((computes[call.name], _at(call, order)) for call, order in self._cases)

    def results(self) -> list[Value]:
        found = zip(super().results(), self._cases, strict=True)
        return [replace(value, order=order, by_epoch=[]) for value, (_, order) in found]


def measure_stored(
    measures: Sequence[tuple[Compute, Call]], orders: Sequence[int], segments: Iterable[Segment]
) -> Iterator[Value]:
    """The segments that a reanalysis kept for the measures of another environment."""
    for own in by_recording(segments):
        panels: dict[object, OrderPanel] = defaultdict(lambda: OrderPanel(measures, orders))
        for segment in own:
            panels[segment.variant, segment.repeat].add(segment)
        for panel in panels.values():
            yield from panel.results()


def _at(call: Call, order: int) -> Call:
    return replace(call, arguments=call.arguments | {"order": order}) if order else call
