"""Prepare and measure a recording again, with some choice made otherwise."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.contrast.checks.grid import AtPoint, RandomPhases
from eeginfo.contrast.measuring.call import Call, Value
from eeginfo.contrast.measuring.loading import Compute, load_compute
from eeginfo.contrast.measuring.runner import evaluate
from eeginfo.core.seeds import random_stream
from eeginfo.recordings.filters import FilterChain
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import Preparation, Source, Variant

TAPERED_SHARE = 0.005


@dataclass(frozen=True)
class Reanalysis:
    """`calls` are the study's measures. A source's `report` says where its own segment lay."""

    preparation: Preparation
    calls: Sequence[Call]
    seed: int

    def run(self, task: AtPoint | RandomPhases, source: Source, report: Report) -> Iterator[Value]:
        if isinstance(task, AtPoint):
            return self._at_point(task, source, report)
        return self._with_random_phases(task, source, report)

    def _at_point(self, task: AtPoint, source: Source, report: Report) -> Iterator[Value]:
        point, variants = task.point, self.preparation.variants
        if point.normal_transform:
            variants = {name: replace(v, normal_transform=True) for name, v in variants.items()}
        seconds = report.samples / report.sfreq
        preparation = replace(
            self.preparation,
            resample=point.resample,
            reference=point.reference,
            filter_order=point.filter_order,
            samples=int(point.length * seconds * (point.resample or report.recorded_sfreq) + 1e-6),
            variants=variants,
        )
        start = report.start + point.position * (1 - point.length) * seconds
        segments, found = prepare(_from(source, start), preparation)

        cases = [(call, 0) for call in self.calls]
        cases += product([call for call in self.calls if call.takes_order], task.orders)
        if found.problems:
            for variant, (call, order) in product(variants, cases):
                key = (source.subject, source.condition, variant, call.name)
                yield Value(*key, notes=found.problems, order=order)
        for segment, (call, order) in product(segments, cases):
            if order:
                call = replace(call, arguments=call.arguments | {"order": order})
            yield replace(self._measure(call, segment), order=order)

    def _with_random_phases(
        self, task: RandomPhases, source: Source, report: Report
    ) -> Iterator[Value]:
        """The variants filter the surrogate, so that their stopbands stay empty."""
        unfiltered = replace(self.preparation, variants={"": Variant()})
        (plain,), _ = prepare(_from(source, report.start), unfiltered)
        chain = FilterChain(replace(self.preparation, resample=None, notch=None), plain.sfreq)
        rng = random_stream(self.seed, "phases", task.kind, source.subject, source.condition)
        middle, shared = slice(len(plain.x), 2 * len(plain.x)), task.kind == "shared"
        for _ in range(task.repeats):
            # A surrogate is periodic, so copies of it are its own filter margins.
            tiled = np.tile(randomise_phases(plain.x, shared, rng), (3, 1))
            rank = plain.rank if shared else plain.x.shape[1]
            for variant in self.preparation.variants:
                segment = replace(
                    plain, variant=variant, rank=rank, x=chain.variant(variant, tiled, middle)
                )
                yield from (self._measure(call, segment) for call in self.calls)

    def _measure(self, call: Call, segment: Segment) -> Value:
        own = replace(segment, x=segment.x.copy())  # a user's measure may write to its input
        return evaluate(self._computes[call.name], own, call)

    @cached_property
    def _computes(self) -> dict[str, Compute]:
        return {call.name: load_compute(Path(call.file)) for call in self.calls}


def _from(source: Source, start: float) -> Source:
    return replace(source, start=start, stop=None, annotation=None)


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
