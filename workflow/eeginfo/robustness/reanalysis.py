"""Prepare and measure a recording again, with some choice made otherwise."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.measuring.runner import Compute, evaluate, load_compute
from eeginfo.recordings.filters import FilterChain
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import Preparation, Source
from eeginfo.seeds import random_stream

Record = dict[str, Any]

TAPERED_SHARE = 0.005


@dataclass(frozen=True)
class Reanalysis:
    """`calls` are the study's measures. A recording is a source with its row of recordings.tsv."""

    preparation: Preparation
    calls: Mapping[str, Mapping[str, Any]]
    seed: int

    def at_point(
        self, source: Source, row: Record, point: Mapping[str, Any], orders: Sequence[int] = ()
    ) -> Iterator[Record]:
        """`length` is a share of the segment; `position` is 0 at its start and 1 at its end."""
        seconds = row["samples"] / row["sfreq"]
        start = row["start"] + point["position"] * (1 - point["length"]) * seconds
        changes = {k: point[k] for k in ("resample", "reference", "filter_order") if k in point}
        preparation = replace(self.preparation, **changes)
        rate = preparation.resample or row["recorded_sfreq"]
        variants = {
            name: bands | ({"normal_transform": True} if point.get("normal_transform") else {})
            for name, bands in preparation.variants.items()
        }
        samples = int(point["length"] * seconds * rate + 1e-6)
        segments, report = prepare(
            _from(source, start), replace(preparation, samples=samples, variants=variants)
        )

        cases: list[tuple[str, int | None]] = [(name, None) for name in self.calls]
        cases += product([name for name, call in self.calls.items() if call["takes_order"]], orders)
        for segment, (name, order) in product(segments, cases):
            yield self._measure(name, segment, {"order": order} if order else {}) | {"order": order}
        for variant, (name, order) in product([] if segments else variants, cases):
            key = {"subject": source.subject, "condition": source.condition, "variant": variant}
            yield key | {
                "measure": name,
                "order": order,
                "value": None,
                "notes": report["problems"],
            }

    def with_random_phases(
        self, source: Source, row: Record, kind: str, repeats: int
    ) -> Iterator[Record]:
        """The variants filter the surrogate, so that their stopbands stay empty."""
        (plain,), _ = prepare(
            _from(source, row["start"]), replace(self.preparation, variants={"": {}})
        )
        chain = FilterChain(replace(self.preparation, resample=None, notch=None), plain.sfreq)
        rng = random_stream(self.seed, "phases", kind, source.subject, source.condition)
        middle = slice(len(plain.x), 2 * len(plain.x))
        for _ in range(repeats):
            # A surrogate is periodic, so copies of it are its own filter margins.
            tiled = np.tile(randomise_phases(plain.x, kind == "shared", rng), (3, 1))
            rank = plain.rank if kind == "shared" else plain.x.shape[1]
            for variant in self.preparation.variants:
                segment = replace(
                    plain, variant=variant, rank=rank, x=chain.variant(variant, tiled, middle)
                )
                yield from (self._measure(name, segment, {}) for name in self.calls)

    def _measure(self, name: str, segment: Segment, extra: Mapping[str, Any]) -> Record:
        call = self.calls[name]
        own = replace(segment, x=segment.x.copy())  # a user's measure may write to its input
        record = evaluate(
            self._computes[name], own, call["arguments"] | extra, call["needs_full_rank"]
        )
        return record | {"measure": name}

    @cached_property
    def _computes(self) -> dict[str, Compute]:
        return {name: load_compute(Path(call["file"])) for name, call in self.calls.items()}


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
