"""Average a recording's trials without holding them all in memory."""

from dataclasses import replace

from eeginfo.recordings.segment import Segment


class Average:
    """A running mean of trials. An input that is already an average is weighted by its trials."""

    def __init__(self) -> None:
        self._sum: Segment | None = None
        self._total_weight = 0
        self.count = 0

    def add(self, trial: Segment) -> None:
        weight = (trial.timing and trial.timing.averaged) or 1
        if self._sum is None:
            self._sum = replace(trial, x=weight * trial.x)
        else:
            self._sum.x[:] += weight * trial.x
        self._total_weight += weight
        self.count += 1

    def result(self) -> Segment:
        assert self._sum is not None
        timing = self._sum.timing and replace(self._sum.timing, averaged=self._total_weight)
        return replace(self._sum, x=self._sum.x / self._total_weight, timing=timing)
