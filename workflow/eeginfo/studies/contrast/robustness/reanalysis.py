"""Prepare and measure a recording again, with some choice made otherwise."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.core.notices import Notice
from eeginfo.core.seeds import random_stream
from eeginfo.errors import InputError, Problem
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.loading import Compute, load_compute
from eeginfo.recordings.cleaning.record import Cleaning
from eeginfo.recordings.epoching.filters import FilterChain, narrowest
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import Segment, SegmentWriter
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, Source, Variant
from eeginfo.studies.contrast.robustness.grid import AtPoint, RandomPhases
from eeginfo.studies.contrast.robustness.orders import OrderPanel, cases_of

TAPERED_SHARE = 0.005
NO_HALVES = Problem("no_halves", "two halves need two epochs")


@dataclass(frozen=True)
class Recorded:
    """The files of one subject and condition, each with its report, and their cleaning."""

    files: Sequence[tuple[Source, Report]]
    cleaning: Cleaning | None

    @property
    def key(self) -> tuple[str, str]:
        return self.files[0][0].subject, self.files[0][0].condition

    def epochs(self, half: int | None = None) -> Iterator[tuple[Source, Report, list[float]]]:
        """The starts of the kept epochs in each file. An odd one in the middle is in no half."""
        good = [(source, report) for source, report in self.files if not report.problems]
        every = [(i, start) for i, (_, report) in enumerate(good) for start in report.kept_starts]
        if half is not None:
            count = len(every) // 2
            every = every[len(every) - count :] if half else every[:count]
        for index, (source, report) in enumerate(good):
            if starts := [start for file, start in every if file == index]:
                yield source, report, starts


def recordings_of(
    sources: Sequence[Source], reports: Sequence[Report], cleanings: Mapping[str, Cleaning]
) -> Iterator[Recorded]:
    files = zip(sources, reports, strict=True)
    for (subject, _), own in groupby(files, lambda file: (file[0].subject, file[0].condition)):
        yield Recorded(list(own), cleanings.get(subject))


@dataclass(frozen=True)
class Reanalysis:
    """`calls` are the measures to run here. For those `elsewhere`, `writer` keeps the segments."""

    preparation: Preparation
    calls: Sequence[Call]
    seed: int
    elsewhere: Sequence[Call] = ()
    writer: SegmentWriter | None = None

    def run(self, task: AtPoint | RandomPhases, recorded: Recorded) -> Iterator[Value]:
        if isinstance(task, AtPoint):
            return self._at_point(task, recorded)
        return self._with_random_phases(task, recorded)

    def _at_point(self, task: AtPoint, recorded: Recorded) -> Iterator[Value]:
        point, variants = task.point, self.preparation.variants
        if point.normal_transform:
            variants = {name: replace(v, normal_transform=True) for name, v in variants.items()}
        preparation = replace(
            self.preparation,
            resample=point.resample,
            reference=point.reference,
            filter_order=point.filter_order,
            variants=variants,
            cleaning=point.cleaning,
            seconds=None,
        )
        panels = {name: OrderPanel(self._measures, task.orders) for name in variants}

        def measure(segment: Segment) -> None:
            self._hand_on(segment, panels[segment.variant])

        epochs, problems = list(recorded.epochs(task.half)), []
        for source, report, starts in epochs:
            seconds, rate = report.samples / report.sfreq, point.resample or report.recorded_sfreq
            shorter = replace(preparation, samples=int(point.length * seconds * rate + 1e-6))
            moved = [start + point.position * (1 - point.length) * seconds for start in starts]
            if trials := preparation.trials:  # there, the response is what gets shorter
                timing = trials.timing(report.span[0], report.span[1], 1 / report.sfreq)
                first, length = timing.response[0], timing.response[1] - timing.response[0]
                first += point.position * (1 - point.length) * length
                trials = replace(trials, response=[first, first + point.length * length])
                shorter, moved = replace(preparation, trials=trials), starts
            problems += _cut_again(source, shorter, recorded.cleaning, moved, measure)
        if not epochs:
            problems = recorded.files[0][1].problems or [NO_HALVES]

        if self.writer:
            self.writer.settle(keep=not problems)
        notes = [
            Notice(f"not_cut: {problem.kind}", " ".join(str(problem).split()))
            for problem in problems
        ]
        for variant, panel in panels.items():
            if not problems:
                yield from panel.results()
                continue
            for call, order in cases_of([*self.calls, *self.elsewhere], task.orders):
                yield Value(*recorded.key, variant, call.name, notes=notes, order=order)

    def _with_random_phases(self, task: RandomPhases, recorded: Recorded) -> Iterator[Value]:
        """The variants filter each epoch's surrogate, so that their stopbands stay empty."""
        rng, shared = (
            random_stream(self.seed, "phases", task.kind, *recorded.key),
            task.kind == "shared",
        )
        repeats = [
            {name: OrderPanel(self._measures) for name in self.preparation.variants}
            for _ in range(task.repeats)
        ]

        def measure(plain: Segment) -> None:
            chain = FilterChain(replace(self.preparation, resample=None, notch=None), plain.sfreq)
            middle = slice(len(plain.x), 2 * len(plain.x))
            found = plain.dependence
            if not shared:
                found = replace(found, rank=len(plain.core or plain.channels), deficient=())
            for repeat, panels in enumerate(repeats):
                # A surrogate is periodic, so copies of it are its own filter margins.
                tiled = np.tile(randomise_phases(plain.x, shared, rng), (3, 1))
                for variant, panel in panels.items():
                    x = chain.finished(variant, chain.variant(variant, tiled)[middle])
                    own = replace(plain, variant=variant, dependence=found, x=x, repeat=repeat)
                    stopbands = chain.stopbands_of(variant) + plain.stopbands
                    passband = narrowest(chain.passband_of(variant), plain.passband)
                    self._hand_on(replace(own, passband=passband, stopbands=stopbands), panel)

        unfiltered = replace(self.preparation, variants={"": Variant()})
        for source, _, starts in recorded.epochs():
            if problems := _cut_again(source, unfiltered, recorded.cleaning, starts, measure):
                raise InputError(problem.at(source.path) for problem in problems)
        for panels in repeats:
            for panel in panels.values():
                yield from panel.results()

    def _hand_on(self, segment: Segment, panel: OrderPanel) -> None:
        panel.add(segment)
        if self.writer:
            self.writer.add(segment)

    @cached_property
    def _measures(self) -> list[tuple[Compute, Call]]:
        return [(load_compute(Path(call.file)), call) for call in self.calls]


def _cut_again(
    source: Source,
    preparation: Preparation,
    cleaning: Cleaning | None,
    starts: Sequence[float],
    keep: Callable[[Segment], None],
) -> list[Problem]:
    """Cut epochs at `starts` without judging them again, and return the file's problems."""
    anywhere = replace(source, start=starts[0], stop=None, annotation=None)
    if preparation.trials:  # a bridge needs the markers
        anywhere = source
    preparation = replace(preparation, scrutiny=replace(preparation.scrutiny, artefacts=False))
    if preparation.max_windows == 1 and not cleaning:  # it may move on, as for `max_amplitude`
        return stream_segments(anywhere, preparation, keep).problems
    preparation = replace(preparation, max_windows=ALL_WINDOWS, max_amplitude=None)
    unjudged = cleaning and replace(cleaning, limits={})
    report = stream_segments(anywhere, preparation, keep, unjudged, starts)
    lost = [Problem("epoch_lost", f"an epoch is lost: {why}") for why in report.reasons if why]
    return report.problems or lost[:1]


def randomise_phases(x: Floats, shared: bool, rng: np.random.Generator) -> Floats:
    """Keeps each channel's spectrum and, if the phases are shared, all cross-spectra."""
    # The jump from the last sample back to the first would otherwise spread as broadband noise.
    taper = signal.windows.tukey(len(x), TAPERED_SHARE)[:, None]
    spectrum = np.fft.rfft((x - x.mean(axis=0)) * taper, axis=0)
    turns = np.exp(2j * np.pi * rng.random((len(spectrum), 1 if shared else x.shape[1])))
    turns[0] = 1
    if len(x) % 2 == 0:
        turns[-1] = 1
    return np.fft.irfft(spectrum * turns, len(x), axis=0)
