"""Check short excerpts of a few files for dead or dependent channels, and for oversampling."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.cli.init.headers import Header
from eeginfo.errors import InputError
from eeginfo.recordings.cleaning.stretches import bandpass, robust_sd
from eeginfo.recordings.defects import is_at_rail
from eeginfo.recordings.montage.names import match_channels
from eeginfo.recordings.quality.epoch_checks import is_oversampled
from eeginfo.recordings.quality.rank import estimate_rank

EXCERPT_COUNT = 5
EXCERPT_SECONDS = 20
# Of the channels' correlation matrix. Separate electrodes give a hundred times as much.
MIN_EIGENVALUE = 1e-5


@dataclass(frozen=True)
class Excerpt:
    x: Floats  # samples x channels
    sfreq: float

    def amplitude(self, columns: Sequence[int]) -> float:
        """Return the median channel's robust SD between 1 and 40 Hz."""
        return float(np.median(robust_sd(bandpass(self.x[:, columns], self.sfreq, 1, 40))))

    def resampled(self, rate: float) -> Floats:
        centred = self.x - self.x.mean(axis=0)
        return signal.resample_poly(centred, round(rate), round(self.sfreq), axis=0)


def read_excerpts(headers: Sequence[Header], channels: Sequence[str]) -> list[Excerpt]:
    """Read the middle of a few files, evenly spaced in the list."""
    excerpts = []
    for index in np.unique(np.linspace(0, len(headers) - 1, EXCERPT_COUNT).round().astype(int)):
        header = headers[index]
        first, stop = header.longest_stretch
        margin = max(0, stop - first - round(EXCERPT_SECONDS * header.sfreq)) // 2
        with suppress(InputError):  # the workflow will report it
            selection = header.open()
            columns = [selection.names.index(n) for n in match_channels(channels, selection.labels)]
            x = selection.read_channels(columns, first + margin, stop - margin)
            if len(x) > 2 * len(channels) and np.isfinite(x).all() and np.ptp(x, axis=0).any():
                excerpts.append(Excerpt(x, header.sfreq))
    return excerpts


def live_columns(excerpts: Sequence[Excerpt], count: int) -> list[int]:
    """Return the columns that are not mostly at the rail, as a reference or unused input is."""
    at_rail = [is_at_rail(excerpt.x) for excerpt in excerpts]
    live = [column for column in range(count) if not _majority(row[column] for row in at_rail)]
    return live or list(range(count))


def independent_columns(excerpts: Sequence[Excerpt], columns: Sequence[int]) -> list[int]:
    """Keep each column that, in most excerpts, raises the rank of those kept before it."""
    usable = [excerpt.x for excerpt in excerpts if np.ptp(excerpt.x[:, columns], axis=0).all()]
    kept = list(columns[:1])
    for column in columns[1:]:
        tried = [x[:, [*kept, column]] for x in usable]
        if not _majority(estimate_rank(x, x, [""] * x.shape[1]).rank <= len(kept) for x in tried):
            kept.append(column)
    return kept


def count_nearly_dependent(excerpts: Sequence[Excerpt], columns: Sequence[int]) -> int:
    """Count the excerpts in which the channels' correlation matrix is nearly singular."""
    picked = [excerpt.x[:, columns] for excerpt in excerpts]
    correlations = (np.atleast_2d(np.corrcoef(x.T)) for x in picked if np.ptp(x, axis=0).all())
    return sum(int(np.linalg.eigvalsh(matrix)[0] < MIN_EIGENVALUE) for matrix in correlations)


def are_oversampled(excerpts: Sequence[Excerpt], columns: Sequence[int], rate: float) -> bool:
    """Return whether most excerpts would still be oversampled after resampling to `rate`."""
    return _majority(is_oversampled(e.resampled(rate)[:, columns], rate) for e in excerpts)


def _majority(votes: Iterable[bool]) -> bool:
    counted = list(votes)
    return 2 * sum(counted) > len(counted)
