"""Compute the measures in a window that slides over the trials.

This runs in the measures' own environments, so it may import only NumPy.
"""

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
    """Yield a `Value` for each recording, variant, measure and window.

    Windows are `seconds` long and start at `origin` plus a multiple of `step`, in seconds from the
    event. A value's `analysis` holds the centre of its window, as text.
    """
    for recording in by_recording(trials):
        panels: dict[tuple[str, float], Panel] = defaultdict(lambda: Panel(measures))
        for trial in recording:
            assert trial.timing
            # The range of starts, relative to `origin`, at which a window fits into the trial. It
            # is up to a sample wider at each end, since times are rounded to samples.
            period = 1 / trial.sfreq
            earliest = trial.timing.first - period - origin
            latest = earliest + (len(trial.x) + 1.5) * period - seconds
            for n_steps in range(math.ceil(earliest / step + 1e-9), math.floor(latest / step) + 1):
                start = origin + n_steps * step
                centre = round(start + seconds / 2, 9)
                timing = replace(trial.timing, response=[start, start + seconds])
                panels[trial.variant, centre].add(replace(trial, timing=timing))
        for (_, centre), panel in panels.items():
            for value in panel.results():
                yield replace(
                    value,
                    analysis=repr(centre + 0.0),  # adding 0.0 turns -0.0 into 0.0
                    notes=value.notes[:1],
                    by_epoch=[],
                    channel_notes={},
                )
