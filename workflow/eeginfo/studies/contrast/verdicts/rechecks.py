"""Measure each epoch again, after altering it.

`low_band` and `equal_noise` reduce the influence of muscle and equipment, and a finding must hold
in both. The analyses in ON_REQUEST each undo one way in which the sides were recorded differently.
`independent` removes the coupling between channels, which gives a measure's floor.

This runs in the measures' environments, and so must not import pandas.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from eeginfo.inference.comparison import Comparison
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import EPOCH_SUMMARIES, Panel, by_recording
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.segment import ChannelRank, Segment
from eeginfo.recordings.source import MIN_SAMPLES
from eeginfo.series.alterations import (
    high_passed,
    made_independent,
    quadrature_noise,
    slow_part,
    white_noise,
)
from eeginfo.studies.contrast.values.noise import BAND_STARTS, band_indices, filter_gain
from eeginfo.studies.contrast.verdicts.eye_recheck import WITHOUT_EYES, without_eyes
from eeginfo.studies.contrast.verdicts.noise_levels import (
    EQUAL_NOISE,
    Shortfall,
    level_name,
    scoped,
)

LOW_BAND, INDEPENDENT = "low_band", "independent"
AVERAGE_REFERENCE, EQUAL_GAIN, EQUAL_HIGHPASS = "average_reference", "equal_gain", "equal_highpass"
# The analyses that are computed only where an acquisition index calls for them.
ON_REQUEST = (AVERAGE_REFERENCE, EQUAL_GAIN, EQUAL_HIGHPASS, WITHOUT_EYES)
LOW_BAND_TOP_HZ = 20
# The rate that `init` writes, so that in its studies a lag of one sample keeps its meaning.
LOW_BAND_RATE = 90.0
# White noise, as a share of each channel's SD. With no power above the band, VAR fits would fail.
LOW_BAND_NOISE = 0.03
# The SD in µV that `equal_gain` gives every channel, which is usual for scalp EEG.
EQUAL_SD = 10.0

Measures = Sequence[tuple[Compute, Call]]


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


def analysis_for(comparison: Comparison, recheck: str, analyses: Container[str]) -> str:
    """Return which of the `analyses` in rechecks.tsv holds a recheck's values for a comparison."""
    scope = level_name(comparison) if recheck == EQUAL_NOISE else comparison.title
    name = scoped(recheck, scope)
    return name if name in analyses else recheck


@dataclass(frozen=True)
class _Alteration:
    """A change to each epoch, the measures that take it, and the names that their values get."""

    alter: Callable[[Segment], Segment | None]
    measures: Measures
    analyses: Sequence[str]


def recheck_recordings(
    measures: Measures,
    segments: Iterable[Segment],
    shortfalls: Sequence[Shortfall],
    seed: int,
    requests: Sequence[Request] = (),
) -> Iterator[Value]:
    """Yield each recording's value of each measure in each recheck, and the floors.

    A floor is taken from each file's first epoch only, unless a measure with one pools its epochs.
    """
    with_floor = [(compute, call) for compute, call in measures if call.has_floor]
    floor = _Alteration(partial(independent, seed=seed), with_floor, [INDEPENDENT])
    pools = any(call.combine not in EPOCH_SUMMARIES for _, call in with_floor)
    shortfalls_of = defaultdict(list)
    for shortfall in shortfalls:
        shortfalls_of[shortfall.subject, shortfall.condition, shortfall.variant].append(shortfall)
    requests_of = defaultdict(list)
    for request in requests:
        requests_of[request.subject, request.condition].append(request)

    for recording in by_recording(segments):
        runs: dict[str, list[_Run]] = {}
        floors: dict[str, _Run] = defaultdict(lambda: _Run(floor))
        earliest: dict[tuple[str, str], Segment] = {}
        for segment in recording:
            variant = segment.variant
            if variant not in runs:
                lacking = shortfalls_of[segment.subject, segment.condition, variant]
                alterations = [
                    *_noise_alterations(measures, lacking, seed),
                    *_requested(measures, requests_of[segment.subject, segment.condition]),
                ]
                runs[variant] = list(map(_Run, alterations))
            for run in runs[variant]:
                run.add(segment)
            if pools:
                floors[variant].add(segment)
            elif segment.start <= earliest.get((variant, segment.path), segment).start:
                earliest[variant, segment.path] = segment
        for segment in earliest.values():
            floors[segment.variant].add(segment)
        for variant, of_variant in runs.items():
            for run in [*of_variant, floors[variant]]:
                yield from run.values()


class _Run:
    """Measures one recording's epochs in one variant, after one alteration."""

    def __init__(self, alteration: _Alteration) -> None:
        self._alteration = alteration
        self._panel: Panel | None = None

    def add(self, segment: Segment) -> None:
        if self._alteration.measures and (altered := self._alteration.alter(segment)):
            self._panel = self._panel or Panel(self._alteration.measures)
            self._panel.add(altered)

    def values(self) -> Iterator[Value]:
        results = self._panel.results() if self._panel else []
        for value, name in product(results, self._alteration.analyses):
            yield replace(
                value, analysis=name, notes=value.notes[:1], by_epoch=[], channel_notes={}
            )


def _noise_alterations(
    measures: Measures, shortfalls: Sequence[Shortfall], seed: int
) -> Iterator[_Alteration]:
    """Yield `low_band` and each level of `equal_noise`, for one recording and variant.

    Noise and muscle average out of a linear measure, so those rechecks take the unaltered epochs.
    """
    nonlinear, linear = _split(measures, lambda call: call.is_linear)
    levels = [(s.densities, s.analyses) for s in shortfalls] or [({}, [EQUAL_NOISE])]
    noise_names = [name for _, names in levels for name in names]
    yield _Alteration(lambda segment: segment, linear, [LOW_BAND, *noise_names])
    noiseless, noisy = _split(nonlinear, _needs_power_above_band)
    yield _Alteration(low_band, noiseless, [LOW_BAND])
    yield _Alteration(partial(low_band, seed=seed), noisy, [LOW_BAND])
    for densities, names in levels:
        yield _Alteration(partial(with_noise, densities=densities, seed=seed), nonlinear, names)


def _requested(measures: Measures, requests: Sequence[Request]) -> Iterator[_Alteration]:
    """Yield the alterations that one recording's requests need, each of them once."""
    names_of = defaultdict(list)
    for request in dict.fromkeys(requests):
        names_of[request.analysis, request.cutoff].append(
            scoped(request.analysis, request.only_for)
        )
    for (analysis, cutoff), names in names_of.items():
        if analysis == AVERAGE_REFERENCE:
            any_rank, full_rank = _split(measures, lambda call: call.needs_full_rank)
            yield _Alteration(average_reference, any_rank, names)
            yield _Alteration(partial(average_reference, full_rank=True), full_rank, names)
        elif analysis == EQUAL_HIGHPASS:
            yield _Alteration(partial(with_highpass, cutoff=cutoff), measures, names)
        elif analysis == EQUAL_GAIN:
            yield _Alteration(equal_gain, measures, names)
        elif analysis == WITHOUT_EYES:
            nonlinear, linear = _split(measures, lambda call: call.is_linear)
            yield _Alteration(without_eyes, nonlinear, names)
            yield _Alteration(lambda segment: segment, linear, names)
        else:
            raise ValueError(f"the analysis must be one of {ON_REQUEST}, not {analysis}")


def _split(measures: Measures, has: Callable[[Call], bool]) -> tuple[Measures, Measures]:
    """Return the measures that lack a property, and those that have it."""
    lacking = [(compute, call) for compute, call in measures if not has(call)]
    return lacking, [(compute, call) for compute, call in measures if has(call)]


def _needs_power_above_band(call: Call) -> bool:
    """Tell whether a measure may fit a VAR model, or read a band that the low-pass empties.

    The others get no noise, since the least of it changes the symbols of a measure such as LZ.
    """
    return call.needs_full_rank or "passband" in call.segment_settings or not call.is_built_in


def low_band(segment: Segment, seed: int | None = None) -> Segment | None:
    """Low-pass and downsample the segment. Return None if almost nothing would be left.

    With a `seed`, a little white noise is added.
    """
    low, high = segment.passband
    rate = LOW_BAND_RATE
    if segment.timing:  # a short response must keep enough samples for its measures
        rate = max(rate, MIN_SAMPLES * segment.sfreq / max(1, len(segment.response_samples)))
    sfreq = min(segment.sfreq, rate)
    samples = round(len(segment.x) * sfreq / segment.sfreq)
    if (low or 0) > 0.75 * LOW_BAND_TOP_HZ or samples < 2:
        return None
    if sfreq <= 2 * LOW_BAND_TOP_HZ:
        return segment
    x = slow_part(segment.x, segment.sfreq, LOW_BAND_TOP_HZ, samples)
    if seed is not None:
        noise = white_noise(samples, _streams(segment, seed, LOW_BAND))
        x += LOW_BAND_NOISE * x.std(axis=0) * noise
    return replace(segment, x=x, sfreq=sfreq, passband=[low, min(high or sfreq, LOW_BAND_TOP_HZ)])


def with_noise(segment: Segment, densities: Mapping[str, list[float]], seed: int) -> Segment:
    """Add independent noise of these densities, shaped by the same filters as the signal."""
    if not densities:
        return segment
    frequencies = np.fft.rfftfreq(len(segment.x), 1 / segment.sfreq).astype(float)
    gain = filter_gain(segment, frequencies)
    nothing = [0.0] * len(BAND_STARTS)
    by_band = np.transpose([densities.get(channel_key(name), nothing) for name in segment.channels])
    added = by_band[band_indices(frequencies, gain)] * gain[:, None]
    noise = quadrature_noise(segment.x, added, segment.sfreq, _streams(segment, seed, EQUAL_NOISE))
    return replace(segment, x=segment.x + noise)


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


def independent(segment: Segment, seed: int) -> Segment:
    """Return the core channels with their spectra, but without any dependence between them."""
    core = segment.for_measure(uses_core_channels=True)
    x = made_independent(core.x, _streams(core, seed, INDEPENDENT))
    return replace(core, x=x, dependence=ChannelRank(x.shape[1]))


def _streams(segment: Segment, seed: int, analysis: str) -> list[str]:
    """Name each channel's random numbers by the epoch's time in its file, not by whose it is."""
    return [f"{seed} {analysis} {segment.start:.4f} {channel_key(c)}" for c in segment.channels]
