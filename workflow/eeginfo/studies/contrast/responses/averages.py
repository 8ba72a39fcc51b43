"""Each recording's averaged response, and what the same number of random onsets gives."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from eeginfo.core.seeds import random_stream
from eeginfo.measuring.averaging import Average
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import Panel, by_recording
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.io.labels import channel_key, trimmed
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import Preparation, Scrutiny
from eeginfo.studies.contrast.robustness.reanalysis import Recorded

# So many times the onsets are drawn that are needed, since cleaning rejects some.
SPARE = 4
COLUMNS = ["group", "condition", "variant", "channel", "time", "value", "n"]


def averages_of(trials: Iterable[Segment]) -> Iterator[Segment]:
    for own in by_recording(trials):
        averages: dict[str, Average] = defaultdict(Average)
        for trial in own:
            averages[trial.variant].add(trial)
        yield from (average.result() for average in averages.values())


def at_random_onsets(
    recorded: Recorded,
    preparation: Preparation,
    measures: Sequence[tuple[Compute, Call]],
    seed: int,
) -> Iterator[Value]:
    """Each file gives as many clean spans as it gave trials, from between its first and last."""
    files = list(recorded.epochs())
    if not measures or any(report.stored for _, report, _ in files):
        return
    panels: dict[str, Panel] = defaultdict(lambda: Panel(measures))
    preparation = replace(preparation, scrutiny=Scrutiny(epochs=True))
    for number, (source, report, starts) in enumerate(files):
        rng = random_stream(seed, "onsets", *recorded.key, str(number))
        first, last = min(report.starts), max(report.starts)
        if last - first < report.samples / report.sfreq:
            first, last = 0, report.seconds
        # In order within each batch, so that the file is filtered once if the first is enough.
        batches = np.sort(rng.uniform(first, last, (SPARE, len(starts))))
        stream_segments(
            source,
            preparation,
            lambda span: panels[span.variant].add(span),
            recorded.cleaning,
            batches.ravel().tolist(),
            most=len(starts),
        )
    for panel in panels.values():
        yield from panel.results()


def grand_averages(averages: Iterable[Segment], design: pd.DataFrame) -> pd.DataFrame:
    """The mean over the subjects of each group and condition."""
    groups = design.set_index(["subject", "condition"])["group"].fillna("").to_dict()
    sums: dict[tuple[str, str, str], list[pd.DataFrame]] = {}
    spellings: dict[str, str] = {}
    for own in averages:
        if own.timing and (group := groups.get((own.subject, own.condition))) is not None:
            samples = math.floor(own.timing.first * own.sfreq + 0.5) + np.arange(len(own.x))
            names = [spellings.setdefault(channel_key(n), trimmed(n)) for n in own.channels]
            wave, key = (
                pd.DataFrame(own.x, samples / own.sfreq, names),
                (group, own.condition, own.variant),
            )
            parts = [wave, wave.notna().astype(float)]
            sums[key] = [
                a.add(b, fill_value=0) for a, b in zip(sums.get(key, []), parts, strict=False)
            ] or parts
    tables = [
        pd.DataFrame({"value": (total / count).unstack(), "n": count.unstack()})
        .rename_axis(["channel", "time"])
        .reset_index()
        .assign(group=group, condition=condition, variant=variant)
        for (group, condition, variant), (total, count) in sums.items()
    ]
    return pd.concat(tables)[COLUMNS]
