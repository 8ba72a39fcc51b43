"""What a little data of a few files shows: dead or dependent channels, and oversampling."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.cli.init.headers import Header
from eeginfo.errors import InputError
from eeginfo.recordings.cleaning.stretches import band, robust_sd
from eeginfo.recordings.defects import is_at_rail
from eeginfo.recordings.montage.names import match_channels
from eeginfo.recordings.quality.oversampling import is_oversampled
from eeginfo.recordings.quality.rank import dependence

FILES = 5
SECONDS = 20
# Of a sum of standardised channels. Separate electrodes leave a hundred times as much.
LEAST_VARIANCE = 1e-5


@dataclass(frozen=True)
class Probe:
    """Samples x channels."""

    x: Floats
    sfreq: float

    @property
    def size(self) -> float:
        """The median channel's robust SD, above 1 Hz."""
        return float(np.median(robust_sd(band(self.x, self.sfreq, 1, 40))))

    def of(self, columns: Sequence[int]) -> "Probe":
        return Probe(self.x[:, columns], self.sfreq)


def read_probes(headers: Sequence[Header], channels: Sequence[str]) -> list[Probe]:
    """From the middle of files that are spread over the study."""
    probes = []
    for index in np.unique(np.linspace(0, len(headers) - 1, FILES).round().astype(int)):
        header = headers[index]
        first, stop = header.stretch
        margin = max(0, stop - first - round(SECONDS * header.sfreq)) // 2
        with suppress(InputError):  # the run reports it
            selection = header.open()
            columns = [selection.names.index(n) for n in match_channels(channels, selection.labels)]
            x = selection.read_channels(columns, first + margin, stop - margin)
            if len(x) > 2 * len(channels) and np.isfinite(x).all() and np.ptp(x, axis=0).any():
                probes.append(Probe(x, header.sfreq))
    return probes


def live_columns(probes: Sequence[Probe], count: int) -> list[int]:
    """Without those that rest in most probes, such as a stored reference or an unused input."""
    resting = [is_at_rail(probe.x) for probe in probes]
    return [c for c in range(count) if not _most(own[c] for own in resting)] or list(range(count))


def independent_columns(probes: Sequence[Probe], columns: Sequence[int]) -> list[int]:
    """Each that is, in most probes, more than a sum of those kept before it."""
    whole = [probe.x for probe in probes if np.ptp(probe.x[:, columns], axis=0).all()]
    kept = list(columns[:1])
    for column in columns[1:]:
        tried = [x[:, [*kept, column]] for x in whole]
        if not _most(dependence(x, x, [""] * x.shape[1]).rank <= len(kept) for x in tried):
            kept.append(column)
    return kept


def nearly_dependent(probes: Sequence[Probe], columns: Sequence[int]) -> int:
    """In how many probes some sum of the channels all but vanishes."""
    whole = [p.x[:, columns] for p in probes if np.ptp(p.x[:, columns], axis=0).all()]
    correlations = (np.atleast_2d(np.corrcoef(x.T)) for x in whole)
    return sum(int(np.linalg.eigvalsh(own)[0] < LEAST_VARIANCE) for own in correlations)


def are_oversampled(probes: Sequence[Probe], columns: Sequence[int], rate: float) -> bool:
    """Whether most of them would be at that rate."""
    return _most(is_oversampled(_at_rate(probe, rate)[:, columns], rate) for probe in probes)


def _at_rate(probe: Probe, rate: float) -> Floats:
    centred = probe.x - probe.x.mean(axis=0)
    return signal.resample_poly(centred, round(rate), round(probe.sfreq), axis=0)


def _most(votes: Iterable[bool]) -> bool:
    counted = list(votes)
    return 2 * sum(counted) > len(counted)
