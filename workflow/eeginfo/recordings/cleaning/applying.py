"""Read the chosen channels of a file, with or without its subject's cleaning."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.bad_channel import BadChannel
from eeginfo.recordings.cleaning.channels import keys_of
from eeginfo.recordings.cleaning.record import Cleaning
from eeginfo.recordings.cleaning.steps import STEPS
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.source import Preparation

# The margin that is read on each side of a stretch, in which the steps' filters must settle.
MARGIN_SECONDS = 3
LACKS_CHANNELS = Problem(
    "lacks_cleaned_channels",
    "it lacks channels that the subject's other files have.",
    "Leave it out.",
)

# Takes the signal, the samples as read (x `columns`) and the samples as cleaned so far (x chosen
# channels), and returns the latter.
Filter = Callable[["Cleaned", Floats, Floats], Floats]


class Epoch(Protocol):
    """What a `Rejector` sees of an epoch. `epoching.blocks.Window` implements it."""

    @property
    def stored(self) -> Floats:
        """Samples x chosen channels, before re-referencing and filtering."""

    def transformed(self, transform: Callable[[Floats, float], Floats]) -> Floats:
        """Return the epoch's rows of `transform(x, sfreq)`; x is the cleaned data around it."""


class Rejector(Protocol):
    """Finds artefacts in cleaned data."""

    def find_artefact(self, epoch: Epoch) -> tuple[str, int] | None:
        """Return the reason to reject the epoch and the column of the channel at fault, if any."""

    def bad_samples(self, epoch: Epoch) -> NDArray[np.bool_]:
        """Flag the samples to avoid when looking for the longest clean stretch."""


@dataclass(frozen=True)
class Signal:
    """The chosen channels of a file, re-referenced but not cleaned.

    Only `Cleaned` has values in the last three fields. `notched` is in Hz.
    """

    selection: Selection
    interpolated_keys: frozenset[str] = frozenset()
    notched: tuple[float, ...] = ()
    rejectors: tuple[Rejector, ...] = ()
    bad_channels: tuple[BadChannel, ...] = ()
    lacking: tuple[str, ...] = ()
    notes: tuple[Notice, ...] = ()

    @property
    def sfreq(self) -> float:
        return self.selection.recording.sfreq

    @property
    def margin(self) -> int:
        """The number of samples that `clean` needs on each side of a stretch."""
        return 0

    @cached_property
    def file_keys(self) -> list[str]:
        """The keys of all the file's channels."""
        return keys_of(self.selection)

    @cached_property
    def keys(self) -> list[str]:
        """The keys of the chosen channels."""
        return [self.file_keys[index] for index in self.selection.chosen]

    @cached_property
    def interpolated(self) -> list[int]:
        """The positions of the interpolated channels among the chosen ones."""
        return [column for column, key in enumerate(self.keys) if key in self.interpolated_keys]

    @property
    def width(self) -> int:
        """The number of channels that are read from the file."""
        return len(self.selection.chosen + self.selection.reference)

    def read(self, first: int, stop: int) -> tuple[Floats, Floats]:
        """Return the chosen channels as stored (or interpolated), and the input of `clean`."""
        x = self.selection.read_channels(self.selection.needed, first, stop)
        return x[:, : len(self.selection.chosen)], self.selection.referenced(x)

    def clean(self, x: Floats) -> Floats:
        """Return samples x chosen channels. x must be continuous and finite."""
        return x


@dataclass(frozen=True, kw_only=True)
class Cleaned(Signal):
    """The chosen channels of a file after cleaning. Each step's `apply` sets some of the fields.

    Attributes:
        selection: Lacks the channels that were dropped.
        spatial_filter: File's channels x file's channels, applied before the reference.
        filters: Applied in turn to the re-referenced channels.
        auxiliary: The file's channels that the `filters` read, whether chosen or not.
    """

    spatial_filter: Floats
    filters: tuple[Filter, ...] = ()
    auxiliary: frozenset[int] = frozenset()

    @property
    def margin(self) -> int:
        return round(MARGIN_SECONDS * self.sfreq)

    @cached_property
    def mixing(self) -> Floats:
        """File's channels x chosen channels: the spatial filter and the reference in one matrix."""
        selection, matrix = self.selection, self.spatial_filter
        if selection.laplacian is not None:
            return matrix[:, selection.reference] @ selection.laplacian
        if selection.reference:
            reference = matrix[:, selection.reference].mean(axis=1, keepdims=True)
            return matrix[:, selection.chosen] - reference
        return matrix[:, selection.chosen]

    @cached_property
    def columns(self) -> list[int]:
        """The file's channels that are read. NaN in any other channel does no harm."""
        chosen = self.spatial_filter[:, self.selection.chosen]
        is_used = self.mixing.any(axis=1) | chosen.any(axis=1)
        return sorted({*np.flatnonzero(is_used).tolist(), *self.auxiliary})

    @property
    def width(self) -> int:
        return len(self.columns)

    def read(self, first: int, stop: int) -> tuple[Floats, Floats]:
        x = self.selection.read_channels(self.columns, first, stop)
        mixing = self.mixing[self.columns]
        stored = np.empty((len(x), len(self.keys)))
        for column, index in enumerate(self.selection.chosen):
            if column in self.interpolated:
                stored[:, column] = x @ mixing[:, column]
            else:
                stored[:, column] = x[:, self.columns.index(index)]
        return stored, x

    def clean(self, x: Floats) -> Floats:
        cleaned = x @ self.mixing[self.columns]
        for apply_filter in self.filters:
            cleaned = apply_filter(self, x, cleaned)
        return cleaned


def open_signal(
    selection: Selection, preparation: Preparation, cleaning: Cleaning | None
) -> Signal:
    """Return a file's signal after its cleaning, if any, and the decisions on its channels."""
    if not cleaning:
        return Signal(selection)
    return replace(with_cleaning(selection, cleaning), notes=tuple(cleaning.notes))


def with_cleaning(selection: Selection, cleaning: Cleaning) -> Cleaned:
    """Apply a subject's fitted steps to one of their files, or raise the cleaning's problems."""
    if cleaning.problems:
        raise InputError(cleaning.problems)
    signal = Cleaned(selection, spatial_filter=np.eye(len(selection.names)))
    if not set(cleaning.channels) <= set(signal.file_keys):
        raise InputError(LACKS_CHANNELS)
    for step in STEPS:
        if step.NAME in cleaning.parameters:
            signal = step.apply(cleaning.parameters[step.NAME], signal)
    return signal if cleaning.rejects_epochs else replace(signal, rejectors=())
