"""Find a subject's bad channels, and decide what becomes of each."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from eeginfo.cleaning.bad_channels import MIN_TO_COMPARE, find_bad_channels
from eeginfo.core.notices import Notice
from eeginfo.errors import shorten
from eeginfo.recordings.cleaned.channels import keys_of
from eeginfo.recordings.cleaned.record import Cleaning
from eeginfo.recordings.cleaned.sampling import Sample
from eeginfo.recordings.montage.positions import (
    LEAST_PLACED,
    interpolation_weights,
    is_placed,
    places_of,
)
from eeginfo.recordings.source import Preparation


def mend_channels(subject: str, sample: Sample, preparation: Preparation, drop: bool) -> Cleaning:
    """A channel that the user named is dropped only with `drop`, and never from a network."""
    bad, notes = _bad_channels(sample, preparation)
    good = [key for key in sample.keys if key not in bad]
    cleaning = Cleaning(
        subject,
        good,
        bad=bad,
        labels={key: sample.names([key]) for key in bad},
        interpolated={} if drop or not bad else _interpolation(sample, good, list(bad)),
    )

    def described(keys: Sequence[str]) -> str:
        return shorten([f"{cleaning.labels[key]} ({bad[key]})" for key in keys], 8)

    lost = [key for key in sample.chosen if key in cleaning.dropped]
    if len(bad) > len(sample.keys) / 2 or lost == sample.chosen:
        problem = f"too many channels are bad: {described(list(bad))}. Leave this subject out."
        return replace(cleaning, problems=[problem])
    may_lose = preparation.scrutiny.epochs
    if lost and not (may_lose and (drop or preparation.channels is None)):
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
    return replace(cleaning, notes=notes)


def _bad_channels(sample: Sample, preparation: Preparation) -> tuple[dict[str, str], list[Notice]]:
    kinds = sample.selection.recording.kinds
    eog = [key for key in sample.keys if kinds[sample.files[0].channels[key]] == "eog"]
    sensors = [key for key in sample.keys if key not in eog]
    bad: dict[str, str] = {}
    # An EOG channel is unlike the others by design, so each is judged alone.
    for group in filter(None, [sensors, *([key] for key in eog)]):
        bad |= {group[n]: why for n, why in find_bad_channels(sample.stretches(group)).items()}
    for file in sample.files:
        recording = file.selection.recording
        marked = [k for k in sample.keys if recording.labels[file.channels[k]] in recording.bads]
        bad |= dict.fromkeys(marked, "marked bad")

    notes = []
    if len(sensors) < MIN_TO_COMPARE:
        cause = f"with fewer than {MIN_TO_COMPARE} channels, only a flat one is found bad"
        notes.append(Notice("few_channels", cause))
    if isinstance(preparation.reference, list):
        # A reference is flat or unlike the others by design too.
        for key in (keys_of(sample.selection)[index] for index in sample.selection.reference):
            if bad.pop(key, "") == "noisy":
                cause = f"the reference {sample.names([key])} is noisy"
                notes.append(Notice("noisy_reference", cause, "choose another"))
    return {key: bad[key] for key in sample.keys if key in bad}, notes


def _interpolation(sample: Sample, good: list[str], bad: list[str]) -> dict[str, list[float]]:
    selection = sample.selection
    places = places_of(selection.recording, selection.names, sample.indices(good + bad))
    sources, targets = places[: len(good)], places[len(good) :]
    known, wanted = is_placed(sources), is_placed(targets)
    if known.sum() < LEAST_PLACED or not wanted.any():
        return {}
    weights = np.zeros((len(good), wanted.sum()))
    weights[known] = interpolation_weights(sources[known], targets[wanted])
    return dict(zip(compress(bad, wanted), weights.T.tolist(), strict=True))
