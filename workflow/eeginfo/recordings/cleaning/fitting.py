"""One cleaning for each subject, from all of their conditions together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, groupby

import numpy as np

from eeginfo.core.notices import Notice
from eeginfo.recordings.cleaning.applying import with_cleaning
from eeginfo.recordings.cleaning.bad_channels import mend_channels
from eeginfo.recordings.cleaning.blinks import scalp_from_blinks
from eeginfo.recordings.cleaning.channels import scalp_of
from eeginfo.recordings.cleaning.examples import examples_of
from eeginfo.recordings.cleaning.eyes import fit_eye_filter
from eeginfo.recordings.cleaning.line_noise import line_notices, lines_to_remove, remnants
from eeginfo.recordings.cleaning.lines import steady_lines
from eeginfo.recordings.cleaning.record import Cleaning, Example
from eeginfo.recordings.cleaning.rejection import fit_limits
from eeginfo.recordings.cleaning.sampling import Part, Sample, take_sample
from eeginfo.recordings.cleaning.stretches import Stretch
from eeginfo.recordings.cleaning_settings import RELATIVE, UNNAMED, Steps
from eeginfo.recordings.source import Preparation, Source

NOTHING_TO_FIT = (
    "cleaning found no unbroken second of signal in the subject's files. Check `start` and "
    "the annotations, or turn `cleaning` off."
)
BLIND = Notice(
    "eyes_unseen",
    "eye artefacts are not removed, since that needs an EOG or forehead channel and one away from "
    "the eyes",
    "if the file has them, give them their usual names with `rename`",
)
NOT_PLAIN = Notice(
    "eyes_unseen",
    "eye artefacts are not removed, since no channel is named as near the eyes and the data show "
    "no plain blinks",
    "if you know the channels, name them with `rename`",
)


def fit_cleanings(
    sources: Sequence[Source], preparation: Preparation
) -> Iterator[tuple[Cleaning, list[Example]]]:
    """A subject's sources lie side by side."""
    if not preparation.cleaning:
        return
    for subject, own in groupby(sources, lambda source: source.subject):
        sample = take_sample(list(own), preparation)
        if sample.parts:
            yield _fit(subject, sample, preparation, preparation.cleaning)
        else:
            # Where no file opened, preparing each will give its own cause.
            yield Cleaning(subject, problems=[NOTHING_TO_FIT] if sample.files else []), []


def _fit(
    subject: str, sample: Sample, preparation: Preparation, steps: Steps
) -> tuple[Cleaning, list[Example]]:
    cleaning = Cleaning(subject, sample.keys)
    if steps.bad_channels:
        cleaning = mend_channels(subject, sample, preparation, steps.bad_channels)
    if cleaning.problems:
        return cleaning, []
    if steps.mains:
        known = None if steps.mains is True else steps.mains
        # Lines that few channels have are lost among many, and matter if those few are chosen.
        groups = cleaning.channels, [key for key in sample.chosen if key in cleaning.channels]
        views = [sample.stretches(keys) for keys in dict.fromkeys(map(tuple, groups)) if keys]
        cleaning = replace(cleaning, mains=lines_to_remove(views, known))
    if steps.eyes:
        cleaning = _with_eye_filter(cleaning, sample, by_shape=steps.eyes == UNNAMED)
    keys, cleaned = _cleaned_parts(cleaning, sample)
    if not (keys and cleaned):
        return replace(cleaning, problems=[NOTHING_TO_FIT]), []
    if steps.mains:
        left = steady_lines([stretch for _, stretch in cleaned])
        if more := remnants(left, cleaning.mains, min(stretch.sfreq for _, stretch in cleaned)):
            cleaning = replace(cleaning, mains=cleaning.mains + more)
            keys, cleaned = _cleaned_parts(cleaning, sample)
            left = steady_lines([stretch for _, stretch in cleaned])
        cleaning = replace(cleaning, notes=[*cleaning.notes, *line_notices(left)])
    if steps.reject:
        limits = fit_limits([stretch for _, stretch in cleaned])
        levels = np.stack([limits.usual, limits.highest]).transpose(2, 0, 1).tolist()
        by_key = dict(zip(keys, levels, strict=True))
        cleaning = replace(cleaning, limits=by_key, in_microvolts=steps.reject != RELATIVE)
    return cleaning, examples_of(subject, keys, cleaned)


def _with_eye_filter(cleaning: Cleaning, sample: Sample, by_shape: bool) -> Cleaning:
    whole, scalp = (
        scalp_of(sample.selection, sample.indices(keys))
        for keys in (sample.keys, cleaning.channels)
    )
    dead = [key for key in compress(sample.keys, whole.eog | whole.forehead) if key in cleaning.bad]
    cause = f"channel {sample.names(dead)} is bad"
    if by_shape and not (scalp.sees_blinks or dead):
        scalp = scalp_from_blinks(sample.stretches(cleaning.channels))
        if not scalp.sees_blinks:
            return replace(cleaning, notes=[*cleaning.notes, NOT_PLAIN])
    if not scalp.sees_blinks:
        cure = "leave the subject out if blinks remain"
        note = Notice("eyes_lost", f"eye artefacts are not removed, since {cause}", cure)
        return replace(cleaning, notes=[*cleaning.notes, note if dead else BLIND])
    if dead:
        cause += ", so blinks were sought on the others near the eyes"
        note = Notice("eyes_elsewhere", cause, "see figures/cleaning")
        cleaning = replace(cleaning, notes=[*cleaning.notes, note])
    found = fit_eye_filter(sample.stretches(cleaning.channels), scalp)
    return replace(
        cleaning, eye_weights=found.weights.tolist(), eye_patterns=found.patterns.tolist()
    )


def _cleaned_parts(
    cleaning: Cleaning, sample: Sample
) -> tuple[list[str], list[tuple[Part, Stretch]]]:
    """The chosen channels that all files keep, and each part in them after the cleaning."""
    readers = {id(file): with_cleaning(file.selection, cleaning) for file in sample.files}
    keys = [key for key in sample.chosen if all(key in own.keys for own in readers.values())]
    cleaned = []
    for part in sample.parts:
        reader = readers[id(part.file)]
        x = part.of(reader.columns)
        if np.isfinite(x).all():
            stretch = part.stretch(reader.clean(x))
            cleaned.append((part, stretch.columns(list(map(reader.keys.index, keys)))))
    return keys, cleaned
