"""Read a file's chosen channels, as they are or through its subject's cleaning."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError
from eeginfo.recordings.cleaning.channels import keys_of
from eeginfo.recordings.cleaning.eyes import slow_part
from eeginfo.recordings.cleaning.mains import SETTLING_SECONDS, remove_mains
from eeginfo.recordings.cleaning.record import Cleaning
from eeginfo.recordings.cleaning.rejection import Limits
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.montage.splines import laplacian_weights


@dataclass(frozen=True)
class Signal:
    """What the cutter reads from. This one only re-references; its `cleaning` has no step."""

    selection: Selection
    cleaning: Cleaning

    @property
    def margin(self) -> int:
        return 0

    @cached_property
    def keys(self) -> list[str]:
        keys = keys_of(self.selection)
        return [keys[index] for index in self.selection.chosen]

    @cached_property
    def interpolated(self) -> list[int]:
        """Among the chosen channels."""
        return [n for n, key in enumerate(self.keys) if key in self.cleaning.interpolated]

    @cached_property
    def limits(self) -> Limits | None:
        if not self.cleaning.limits:
            return None
        unknown = np.full_like(next(iter(self.cleaning.limits.values())), np.inf)
        levels = np.stack([self.cleaning.limits.get(key, unknown) for key in self.keys], axis=2)
        has_ceiling = self.selection.is_scalp_voltage and self.cleaning.in_microvolts
        return Limits(levels[0], levels[1], has_ceiling)

    @property
    def width(self) -> int:
        """How many channels a read takes."""
        return len(self.selection.chosen + self.selection.reference)

    def read(self, first: int, stop: int) -> tuple[Floats, Floats]:
        """The chosen channels as stored (or interpolated), and what `clean` takes."""
        x = self.selection.read_channels(self.selection.needed, first, stop)
        return x[:, : len(self.selection.chosen)], self.selection.referenced(x)

    def clean(self, x: Floats) -> Floats:
        """x is unbroken and finite."""
        return x


@dataclass(frozen=True)
class Cleaned(Signal):
    """Interpolation, the reference and the choice of channels are one matrix, `mixing`.

    It takes the file's channels `columns` to the chosen ones. `selection` lacks dropped channels.
    """

    columns: list[int]
    mixing: Floats
    eye_weights: Floats
    eye_patterns: Floats

    @property
    def margin(self) -> int:
        return round(SETTLING_SECONDS * self.selection.recording.sfreq)

    @property
    def width(self) -> int:
        return len(self.columns)

    def read(self, first: int, stop: int) -> tuple[Floats, Floats]:
        x = self.selection.read_channels(self.columns, first, stop)
        stored = np.empty((len(x), len(self.keys)))
        for column, index in enumerate(self.selection.chosen):
            is_made = column in self.interpolated
            stored[:, column] = (
                x @ self.mixing[:, column] if is_made else x[:, self.columns.index(index)]
            )
        return stored, x

    def clean(self, x: Floats) -> Floats:
        sfreq = self.selection.recording.sfreq
        eyes = slow_part(x @ self.eye_weights, sfreq) @ self.eye_patterns
        return remove_mains(x @ self.mixing - eyes, sfreq, self.cleaning.mains)


def with_cleaning(selection: Selection, cleaning: Cleaning) -> Cleaned:
    if cleaning.problems:
        raise InputError(cleaning.problems)
    keys = keys_of(selection)
    selection = _without(selection, [i for i, key in enumerate(keys) if key in cleaning.dropped])
    if not set(cleaning.channels) <= set(keys):
        raise InputError("it lacks channels that the subject's other files have. Leave it out.")
    good = list(map(keys.index, cleaning.channels))

    # From and to all of the file's channels.
    repair = np.eye(len(keys))
    for key, shares in cleaning.interpolated.items():
        repair[:, keys.index(key)] = 0
        repair[good, keys.index(key)] = shares
    mixing = repair[:, selection.chosen]
    if selection.laplacian is not None:
        mixing = repair[:, selection.reference] @ selection.laplacian
    elif selection.reference:
        mixing = mixing - repair[:, selection.reference].mean(axis=1, keepdims=True)

    weights, patterns = np.zeros((2, len(keys), len(cleaning.eye_patterns)))
    if cleaning.eye_patterns:
        weights[good], patterns[good] = cleaning.eye_weights, np.transpose(cleaning.eye_patterns)
    is_used = mixing.any(axis=1) | weights.any(axis=1) | repair[:, selection.chosen].any(axis=1)
    columns = np.flatnonzero(is_used).tolist()
    return Cleaned(
        selection, cleaning, columns, mixing[columns], weights[columns], patterns.T @ mixing
    )


def _without(selection: Selection, dropped: list[int]) -> Selection:
    left = {
        name: [index for index in getattr(selection, name) if index not in dropped]
        for name in ("chosen", "reference", "unnamed", "core")
    }
    chosen, reference = left["chosen"], left["reference"]
    if selection.core and not left["core"]:
        raise InputError("every channel of `core_channels` is bad. Leave this subject out.")
    laplacian = selection.laplacian
    if laplacian is not None and reference != selection.reference:
        weights = laplacian_weights(selection.places.metres[reference])
        laplacian = weights[:, list(map(reference.index, chosen))]
    return replace(selection, **left, laplacian=laplacian)  # type: ignore[arg-type]
