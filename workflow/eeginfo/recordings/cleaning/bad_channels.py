"""Find a subject's bad channels, and decide what becomes of each."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from eeginfo.core.notices import Notice
from eeginfo.errors import shorten
from eeginfo.recordings.cleaning.channel_criteria import (
    MIN_TO_COMPARE,
    find_bad_channels,
    find_flat_channels,
)
from eeginfo.recordings.cleaning.channels import keys_of
from eeginfo.recordings.cleaning.record import Cleaning
from eeginfo.recordings.cleaning.sampling import Sample
from eeginfo.recordings.cleaning.stored_reference import stored_reference
from eeginfo.recordings.cleaning_settings import DROP, FLAT
from eeginfo.recordings.montage.places import LEAST_PLACED, is_placed
from eeginfo.recordings.montage.splines import interpolation_weights
from eeginfo.recordings.source import Preparation

# A spline needs this many points.
LEAST_OUTSIDE = 3
REFERENCE = "the reference, stored as zeros"


def mend_channels(subject: str, sample: Sample, preparation: Preparation, how: object) -> Cleaning:
    """A channel that the user named is dropped only if asked, and never from a network."""
    drop = how in (DROP, FLAT)
    bad, notes = _bad_channels(sample, preparation, only_flat=how == FLAT)
    good = [key for key in sample.keys if key not in bad]
    cleaning = Cleaning(
        subject,
        good,
        bad=bad,
        labels={key: sample.names([key]) for key in bad},
        interpolated=_repairs(sample, good, [key for key in bad if bad[key] != REFERENCE], drop),
    )

    def described(keys: Sequence[str]) -> str:
        return shorten([f"{cleaning.labels[key]} ({bad[key]})" for key in keys], 8)

    lost = [key for key in sample.chosen if key in cleaning.dropped]
    may_lose = preparation.scrutiny.epochs
    drops = may_lose and (drop or preparation.channels is None)
    if not drops and (zeros := [key for key in lost if bad[key] == REFERENCE]):
        cause = f"channel {sample.names(zeros)} is {REFERENCE}"
        return replace(cleaning, problems=[f"{cause}. Leave it out, or set `reference`."])
    # An amplifier's unused inputs are no sign of a bad recording.
    unused = [key for key in cleaning.dropped if bad[key] == "flat" and (drops or key not in lost)]
    if 2 * (len(bad) - len(unused)) > len(sample.keys) - len(unused) or lost == sample.chosen:
        problem = f"too many channels are bad: {described(list(bad))}. Leave this subject out."
        return replace(cleaning, problems=[problem])
    if lost and not drops:
        cure = ", or add `bad_channels: drop` to the steps of `cleaning`" if may_lose else ""
        problem = (
            f"channel {described(lost)} is bad. Interpolating it needs `bad_channels: true`, its "
            f"position, and those of {LEAST_PLACED} good channels. Leave the channel out{cure}."
        )
        return replace(cleaning, problems=[problem])
    if lost:
        cause = f"channel {described(lost)} is bad, and is dropped for this subject"
        notes.append(Notice("channel_dropped", cause))
    if mended := [key for key in sample.chosen if key in cleaning.interpolated]:
        cause = f"channel {described(mended)} is bad, and is interpolated"
        notes.append(Notice("channel_interpolated", cause))
    cleaning = replace(cleaning, notes=notes)
    return _without_unshared(cleaning, sample) if preparation.own_channels else cleaning


def _without_unshared(cleaning: Cleaning, sample: Sample) -> Cleaning:
    labels = {
        key: file.selection.names[index]
        for file in sample.files
        for key, index in file.channels.items()
        if key not in sample.keys
    }
    bad = dict.fromkeys(labels, "missing or marked bad in some files")
    return replace(cleaning, bad=cleaning.bad | bad, labels=cleaning.labels | labels)


def _bad_channels(
    sample: Sample, preparation: Preparation, only_flat: bool
) -> tuple[dict[str, str], list[Notice]]:
    find = find_flat_channels if only_flat else find_bad_channels
    kinds = sample.selection.recording.kinds
    eog = [key for key in sample.keys if kinds[sample.files[0].channels[key]] == "eog"]
    sensors = [key for key in sample.keys if key not in eog]
    bad: dict[str, str] = {}
    # An EOG channel is unlike the others by design, so each is judged alone.
    for group in filter(None, [sensors, *([key] for key in eog)]):
        bad |= {group[n]: why for n, why in find(sample.stretches(group)).items()}
    for file in sample.files:
        recording = file.selection.recording
        marked = [k for k in sample.keys if recording.labels[file.channels[k]] in recording.bads]
        bad |= dict.fromkeys(marked, "marked bad")

    notes = []
    if sum(bad.get(key) != "flat" for key in sensors) < MIN_TO_COMPARE and not only_flat:
        cause = f"with fewer than {MIN_TO_COMPARE} channels, only a flat one is found bad"
        notes.append(Notice("few_channels", cause))
    if "flat" in bad.values() and bad.get(key := stored_reference(sample, sensors) or "") == "flat":
        # Against another reference it has a signal like any other.
        bad[key] = REFERENCE
        if preparation.reference:
            del bad[key]
            cause = f"channel {sample.names([key])} is taken for {REFERENCE}"
            notes.append(Notice("stored_reference", cause, "if it is dead, mark it as bad"))
    if isinstance(preparation.reference, list):
        # A reference is flat or unlike the others by design too.
        for key in (keys_of(sample.selection)[index] for index in sample.selection.reference):
            if bad.pop(key, "") == "noisy":
                cause = f"the reference {sample.names([key])} is noisy"
                notes.append(Notice("noisy_reference", cause, "choose another"))
    return {key: bad[key] for key in sample.keys if key in bad}, notes


def _repairs(sample: Sample, good: list[str], bad: list[str], drop: bool) -> dict[str, list[float]]:
    """A channel of the core is made from those outside it, which keeps the core's rank.

    Where there are too few of those, it fares like any other.
    """
    if not bad:
        return {}
    selection = sample.selection
    places = selection.places.metres[sample.indices(good + bad)]
    sources, targets = places[: len(good)], places[len(good) :]
    known, wanted = is_placed(sources), is_placed(targets)

    def weights_of(made: NDArray[np.bool_], used: NDArray[np.bool_]) -> dict[str, list[float]]:
        weights = np.zeros((len(good), made.sum()))
        weights[used] = interpolation_weights(sources[used], targets[made], sources[known & ~used])
        return dict(zip(compress(bad, made), weights.T.tolist(), strict=True))

    if known.sum() < LEAST_PLACED or not wanted.any():
        return {}
    repairs = {} if drop else weights_of(wanted, known)
    in_core = wanted & np.isin(sample.indices(bad), selection.core)
    outside = known & ~np.isin(sample.indices(good), selection.core)
    if in_core.any() and outside.sum() >= max(LEAST_OUTSIDE, in_core.sum()):
        repairs |= weights_of(in_core, outside)
    return repairs
