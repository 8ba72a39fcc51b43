"""Fit one cleaning for each subject, on all of their conditions together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from eeginfo.errors import InputError, Problem
from eeginfo.recordings.cleaning.applying import with_cleaning
from eeginfo.recordings.cleaning.examples import make_examples
from eeginfo.recordings.cleaning.record import Cleaning, Example
from eeginfo.recordings.cleaning.sampling import CleanedSample, Sample, take_sample
from eeginfo.recordings.cleaning.step import Fit, FitData
from eeginfo.recordings.cleaning.steps import STEPS
from eeginfo.recordings.source import Preparation, Source

NOTHING_TO_FIT = Problem(
    "nothing_to_clean",
    "cleaning found no unbroken second of signal in the subject's files.",
    "Check `start` and the annotations, or turn `cleaning` off.",
)


def fit_cleanings(
    sources: Sequence[Source], preparation: Preparation
) -> Iterator[tuple[Cleaning, list[Example]]]:
    """Yield each subject's cleaning, with an example for each condition.

    The sources of one subject must be adjacent.
    """
    if not preparation.cleaning:
        return
    for subject, subject_sources in groupby(sources, lambda source: source.subject):
        sample = take_sample(list(subject_sources), preparation)
        if sample.parts:
            yield _fit_steps(subject, sample, preparation)
        else:
            # If no file could be opened, preparing each one will report the cause.
            yield Cleaning(subject, problems=[NOTHING_TO_FIT] if sample.files else []), []


def _fit_steps(
    subject: str, sample: Sample, preparation: Preparation
) -> tuple[Cleaning, list[Example]]:
    cleaning = Cleaning(subject, sample.keys)
    cleaner = _SampleCleaner(sample)
    try:
        for step in STEPS:
            if setting := getattr(preparation.cleaning, step.NAME):
                clean = partial(cleaner.clean_with, cleaning, step.NAME)
                fit = step.fit(setting, FitData(sample, cleaning.channels, preparation, clean))
                cleaning = _with_fit(cleaning, step.NAME, fit)
            if cleaning.problems:
                return cleaning, []
        cleaned = cleaner.clean(cleaning)
    except InputError as error:
        # A step cannot be applied to this subject. The other subjects go on.
        return replace(cleaning, problems=error.details), []
    if cleaned.is_empty:
        return replace(cleaning, problems=[NOTHING_TO_FIT]), []
    return cleaning, make_examples(subject, cleaned)


def _with_fit(cleaning: Cleaning, name: str, fit: Fit) -> Cleaning:
    parameters = {} if fit.parameters is None else {name: fit.parameters}
    return replace(
        cleaning,
        channels=cleaning.channels if fit.channels is None else fit.channels,
        parameters=cleaning.parameters | parameters,
        cells={**cleaning.cells, **fit.cells},
        findings=cleaning.findings + fit.findings,
        notes=cleaning.notes + fit.notes,
        problems=cleaning.problems + fit.problems,
    )


class _SampleCleaner:
    """Cleans a sample, and reuses the last result until a step changes the samples."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._last: tuple[list[object], CleanedSample] | None = None

    def clean_with(
        self, cleaning: Cleaning, name: str, parameters: Mapping[str, Any] | None
    ) -> CleanedSample:
        return self.clean(_with_fit(cleaning, name, Fit(parameters)))

    def clean(self, cleaning: Cleaning) -> CleanedSample:
        parameters = [cleaning.parameters.get(step.NAME) for step in STEPS if step.CHANGES_SAMPLES]
        if self._last is None or self._last[0] != parameters:
            self._last = parameters, _clean_sample(self._sample, cleaning)
        return self._last[1]


def _clean_sample(sample: Sample, cleaning: Cleaning) -> CleanedSample:
    signals = {id(file): with_cleaning(file.selection, cleaning) for file in sample.files}
    keys = [key for key in sample.chosen if all(key in signal.keys for signal in signals.values())]
    parts, stretches = [], []
    for part in sample.parts:
        signal = signals[id(part.file)]
        x = part.pick(signal.columns)
        if np.isfinite(x).all():
            columns = [signal.keys.index(key) for key in keys]
            parts.append(part)
            stretches.append(part.stretch(signal.clean(x)).columns(columns))
    return CleanedSample(keys, parts, stretches)
