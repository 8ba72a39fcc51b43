"""The rechecks that each undo one way in which the sides were recorded differently.

They are computed only on request. This runs in the measures' environments, without pandas.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from eeginfo.measuring.call import Value
from eeginfo.measuring.combining import by_recording
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.segment import Segment
from eeginfo.series.alterations import high_passed
from eeginfo.studies.contrast.verdicts.eye_recheck import without_eyes
from eeginfo.studies.contrast.verdicts.indices import (
    AVERAGE_REFERENCE,
    EQUAL_GAIN,
    EQUAL_HIGHPASS,
    WITHOUT_EYES,
)
from eeginfo.studies.contrast.verdicts.noise_levels import scoped
from eeginfo.studies.contrast.verdicts.rechecks import Alteration, AlteredPanel, Measures, split_by

ON_REQUEST = (AVERAGE_REFERENCE, EQUAL_GAIN, EQUAL_HIGHPASS, WITHOUT_EYES)
# The SD in µV that `equal_gain` gives every channel, which is usual for scalp EEG.
EQUAL_SD = 10.0


@dataclass(frozen=True)
class Request:
    """One of the analyses in ON_REQUEST, for one recording.

    `equal_highpass` applies a high-pass at `cutoff` Hz, or none if that is 0. Where that depends on
    the comparison, `only_for` is the comparison's title.
    """

    subject: str
    condition: str
    analysis: str
    cutoff: float = 0.0
    only_for: str = ""


def recheck_requested(
    measures: Measures, segments: Iterable[Segment], requests: Sequence[Request]
) -> Iterator[Value]:
    """Yield each recording's value of each measure, in the analyses requested for it."""
    requests_of = defaultdict(list)
    for request in requests:
        requests_of[request.subject, request.condition].append(request)
    for recording in by_recording(segments):
        panels: dict[str, list[AlteredPanel]] = {}
        for segment in recording:
            if segment.variant not in panels:
                wanted = requests_of[segment.subject, segment.condition]
                panels[segment.variant] = list(map(AlteredPanel, _alterations(measures, wanted)))
            for panel in panels[segment.variant]:
                panel.add(segment)
        for of_variant in panels.values():
            for panel in of_variant:
                yield from map(_without_rounding_error, panel.results())


def _without_rounding_error(value: Value) -> Value:
    """Return 0 for channels that cancel, as those of a linear measure do under their average.

    Otherwise the rounding error would be tested, and pass by chance.
    """
    largest = max(map(abs, value.by_channel.values()), default=0)
    return replace(value, value=0.0) if abs(value.value) < 1e-9 * largest else value


def _alterations(measures: Measures, requests: Sequence[Request]) -> Iterator[Alteration]:
    """Yield the alterations that one recording's requests need, each of them once."""
    names_of = defaultdict(list)
    for request in dict.fromkeys(requests):
        names_of[request.analysis, request.cutoff].append(
            scoped(request.analysis, request.only_for)
        )
    for (analysis, cutoff), names in names_of.items():
        if analysis == AVERAGE_REFERENCE:
            any_rank, full_rank = split_by(measures, lambda call: call.needs_full_rank)
            yield Alteration(average_reference, any_rank, names)
            yield Alteration(partial(average_reference, full_rank=True), full_rank, names)
        elif analysis == EQUAL_HIGHPASS:
            yield Alteration(partial(with_highpass, cutoff=cutoff), measures, names)
        elif analysis == EQUAL_GAIN:
            yield Alteration(equal_gain, measures, names)
        elif analysis == WITHOUT_EYES:
            nonlinear, linear = split_by(measures, lambda call: call.is_linear)
            yield Alteration(without_eyes, nonlinear, names)
            yield Alteration(lambda segment: segment, linear, names)
        else:
            raise ValueError(f"the analysis must be one of {ON_REQUEST}, not {analysis}")


def average_reference(segment: Segment, full_rank: bool = False) -> Segment | None:
    """Subtract the mean of all channels. Return None for a single channel.

    The channels then sum to zero. So with `full_rank`, a core that has them all loses the first by
    name, which the others determine.
    """
    columns = range(segment.x.shape[1])
    if len(columns) < 2:
        return None
    segment = replace(segment, x=segment.x - segment.x.mean(axis=1, keepdims=True))
    if not full_rank or 0 < len(segment.core) < len(columns):
        return segment
    first = min(columns, key=lambda column: channel_key(segment.channels[column]))
    core = [column for column in segment.core or columns if column != first]
    rank = min(segment.dependence.rank, len(core))
    return replace(segment, core=core, dependence=replace(segment.dependence, rank=rank))


def equal_gain(segment: Segment) -> Segment:
    """Scale all channels to one SD, which keeps their correlations and their spectra's shapes."""
    sds = segment.x.std(axis=0)
    return replace(segment, x=segment.x * EQUAL_SD / np.where(sds > 0, sds, EQUAL_SD))


def with_highpass(segment: Segment, cutoff: float) -> Segment:
    """Apply the high-pass of an amplifier's time constant, unless `cutoff` is 0."""
    return replace(segment, x=high_passed(segment.x, segment.sfreq, cutoff)) if cutoff else segment
