"""Traces and spectra that show what a subject's cleaning does, before any epoch is rejected."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from scipy import ndimage

from eeginfo.arrays import Floats
from eeginfo.recordings.cleaning.record import Example
from eeginfo.recordings.cleaning.sampling import Part
from eeginfo.recordings.cleaning.stretches import Stretch, band
from eeginfo.series.welch import power_spectra

SECONDS, CHANNELS = 4, 4
HIGHEST_HZ = 200


def examples_of(
    subject: str, keys: list[str], cleaned: Sequence[tuple[Part, Stretch]]
) -> list[Example]:
    by_condition = groupby(cleaned, lambda pair: pair[1].condition)
    return [_example(subject, keys, *zip(*own, strict=True)) for _, own in by_condition]


def _example(
    subject: str, keys: list[str], parts: Sequence[Part], stretches: Sequence[Stretch]
) -> Example:
    """The traces are the seconds and the channels that changed most."""
    before, after = [_uncleaned(part, keys) for part in parts], [s.x for s in stretches]
    changes = [band(b - s.x, s.sfreq, 1, None) ** 2 for b, s in zip(before, stretches, strict=True)]
    best = int(np.argmax([change.mean() for change in changes]))
    part, change = parts[best], changes[best]
    recording = part.file.selection.recording
    size = min(len(change), round(SECONDS * recording.sfreq))
    middle = ndimage.uniform_filter1d(change.sum(axis=1), size // 4).argmax()
    first = int(np.clip(middle - size // 2, 0, len(change) - size))
    rows = np.arange(first, first + size, max(1, int(recording.sfreq // (2 * HIGHEST_HZ))))
    columns = sorted(np.argsort(-change[rows].sum(axis=0), kind="stable")[:CHANNELS].tolist())

    def traces(x: Floats) -> dict[str, list[float]]:
        names = [part.file.selection.names[part.file.channels[keys[c]]] for c in columns]
        centred = x[rows][:, columns] - np.median(x[rows][:, columns], axis=0)
        return dict(zip(names, centred.T.round(3).tolist(), strict=True))

    top = min(HIGHEST_HZ, *(stretch.sfreq / 2 for stretch in stretches))
    frequencies = np.arange(0.5, top, 0.5)

    def spectrum(arrays: Sequence[Floats]) -> list[float]:
        spectra = [power_spectra(x, s.sfreq) for x, s in zip(arrays, stretches, strict=True)]
        return np.mean(
            [np.interp(frequencies, f, p.mean(axis=1)) for f, p in spectra], axis=0
        ).tolist()

    times = (recording.time_of(part.first) + rows / recording.sfreq).round(4).tolist()
    source = part.file.source
    shown = traces(before[best]), traces(after[best])
    return Example(
        subject,
        source.condition,
        source.path,
        times,
        *shown,
        frequencies.tolist(),
        spectrum(before),
        spectrum(after),
    )


def _uncleaned(part: Part, keys: list[str]) -> Floats:
    selection = part.file.selection
    columns = [selection.chosen.index(part.file.channels[key]) for key in keys]
    referenced = selection.referenced(part.of(selection.needed))
    return np.nan_to_num(referenced[:, columns], posinf=0, neginf=0)
