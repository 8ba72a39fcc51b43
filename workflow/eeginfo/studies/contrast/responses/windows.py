"""Each measure in a window that slides over the trials' span. Needs only NumPy."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import Panel, by_recording
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.segment import Segment


def measure_over_time(
    measures: Sequence[tuple[Compute, Call]],
    trials: Iterable[Segment],
    seconds: float,
    step: float,
    origin: float,
) -> Iterator[Value]:
    """A value's `analysis` is its window's centre. Windows start whole steps from `origin`."""
    for own in by_recording(trials):
        panels: dict[tuple[str, float], Panel] = defaultdict(lambda: Panel(measures))
        for trial in own:
            assert trial.timing
            slack = 1 / trial.sfreq
            first = trial.timing.first - slack - origin
            last = first + (len(trial.x) + 1.5) * slack - seconds
            for count in range(math.ceil(first / step + 1e-9), math.floor(last / step) + 1):
                start = origin + count * step
                timing = replace(trial.timing, response=[start, start + seconds])
                panels[trial.variant, round(start + seconds / 2, 9)].add(
                    replace(trial, timing=timing)
                )
        for (_, time), panel in panels.items():
            for value in panel.results():
                yield replace(
                    value,
                    analysis=repr(time + 0.0),
                    notes=value.notes[:1],
                    by_epoch=[],
                    channel_notes={},
                )
