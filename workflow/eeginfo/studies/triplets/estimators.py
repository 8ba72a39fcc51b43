"""The Gaussian and the binned estimator of II, over the windows of one patient and band."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats, standardise
from eeginfo.core.kernels import kernel
from eeginfo.gaussian.interaction import interaction_of_correlation, mean_interaction
from eeginfo.studies.triplets.binned import BinnedInformation, bin_codes
from eeginfo.studies.triplets.shuffling import shuffle_rows

# Correlations held at once for the shift null: 200 MB.
SHIFT_BATCH_VALUES = 25_000_000


def mean_and_sd(arrays: Iterable[Floats]) -> tuple[Floats, Floats]:
    """Return the elementwise mean and SD by Welford's update, holding one array at a time."""
    mean = squares = np.zeros(())
    for count, array in enumerate(arrays, start=1):
        step = array - mean
        mean = mean + step / count
        squares = squares + step**2 * (count - 1) / count
    return mean, np.sqrt(squares / (count - 1)) if count > 1 else np.full_like(mean, np.nan)


class Estimator:
    """Estimates the II of all triplets, in the data and in surrogates of them.

    A subclass is given windows of samples x channels. It stores them in `windows` as channels x
    samples, standardised or binned, which is the form that `interaction` takes.
    """

    windows: list[NDArray[Any]]

    def interaction(self, window: NDArray[Any]) -> Floats:
        """Return each triplet's II in one of the `windows`."""
        raise NotImplementedError

    def interaction_of_subsample(self, subsample: NDArray[Any]) -> Floats:
        """Return each triplet's II in a subset of a window's samples."""
        raise NotImplementedError

    def mutual_information(self) -> Floats:
        """Return I(X;Y) of each channel pair, with H(X) on the diagonal, averaged over windows."""
        raise NotImplementedError

    def observed(self) -> tuple[Floats, Floats]:
        """Return the mean and the SD of each triplet's II over the windows."""
        return mean_and_sd(map(self.interaction, self.windows))

    def shuffled(self, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Yield the mean II of surrogates in which each channel's samples are permuted."""
        windows = np.array(self.windows)
        for _ in range(count):
            shuffle_rows(windows, rng)
            yield self._mean_interaction(windows)

    def shifted(self, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Yield the mean II of surrogates in which each channel is shifted circularly."""
        for _ in range(count):
            pairs = zip(self.windows, self.draw_offsets(rng), strict=True)
            yield self._mean_interaction(_rotate_rows(*pair) for pair in pairs)

    def draw_offsets(self, rng: np.random.Generator) -> NDArray[np.int64]:
        """Draw circular shifts in samples, as windows x channels.

        Within a window they keep a minimum gap, since similar shifts would preserve a coupling.
        """
        channels, samples = self.windows[0].shape
        gap = samples // (2 * channels)
        drawn = np.sort(
            rng.integers(samples - gap * channels + 1, size=(len(self.windows), channels))
        )
        return rng.permuted(drawn + gap * np.arange(channels), axis=1)

    def _mean_interaction(self, windows: Iterable[NDArray[Any]]) -> Floats:
        values = map(self.interaction, windows)
        total = next(values)
        for value in values:
            total += value
        return total / len(self.windows)


class Gaussian(Estimator):
    """II under a Gaussian model. Each channel has unit norm, so dot products are correlations."""

    def __init__(self, windows: Sequence[Floats]) -> None:
        self._variances = np.array([window.var(axis=0, ddof=1) for window in windows])
        self.windows = [np.ascontiguousarray(standardise(w).T / np.sqrt(len(w))) for w in windows]

    def interaction(self, window: Floats) -> Floats:
        return interaction_of_correlation(window @ window.T)

    def interaction_of_subsample(self, subsample: Floats) -> Floats:
        return interaction_of_correlation(np.asarray(np.corrcoef(subsample)))

    def mutual_information(self) -> Floats:
        correlations = np.array([window @ window.T for window in self.windows])
        correlations *= 1 - np.eye(correlations.shape[1])
        information = -np.log2(1 - correlations**2).mean(axis=0) / 2
        np.fill_diagonal(information, np.log2(2 * np.pi * np.e * self._variances).mean(axis=0) / 2)
        return information

    def shifted(self, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Yield the same surrogates faster: one FFT gives a pair's correlation at every shift."""
        channels, samples = self.windows[0].shape
        batch = max(1, SHIFT_BATCH_VALUES // (len(self.windows) * channels**2))
        for done in range(0, count, batch):
            offsets = np.array([self.draw_offsets(rng) for _ in range(min(batch, count - done))])
            correlations = np.zeros((*offsets.shape, channels))
            for index, window in enumerate(self.windows):
                spectra = np.fft.rfft(window)
                shifts = offsets[:, index]
                for x in range(channels - 1):
                    by_lag = np.fft.irfft(spectra[x].conj() * spectra[x + 1 :], samples)
                    lags = (shifts[:, x + 1 :] - shifts[:, [x]]) % samples
                    correlations[:, index, x, x + 1 :] = by_lag[np.arange(len(by_lag)), lags]
            yield from map(mean_interaction, correlations)

    def _mean_interaction(self, windows: Iterable[Floats]) -> Floats:
        return mean_interaction([window @ window.T for window in windows])


class Binned(Estimator):
    """II from counts of binned samples, without bias correction."""

    def __init__(self, windows: Sequence[Floats], bins: int = 4, equal_count: bool = False) -> None:
        self.windows = [bin_codes(window, bins, equal_count) for window in windows]
        self._counter = BinnedInformation(bins, len(windows[0]))

    def interaction(self, window: NDArray[np.uint8]) -> Floats:
        return self._counter.interaction(window)

    def interaction_of_subsample(self, subsample: NDArray[np.uint8]) -> Floats:
        counter = BinnedInformation(self._counter.bins, subsample.shape[1])
        return counter.interaction(np.ascontiguousarray(subsample))

    def mutual_information(self) -> Floats:
        joint = np.mean([self._counter.joint_entropies(window) for window in self.windows], axis=0)
        return np.diag(joint) + np.diag(joint)[:, None] - joint


@kernel
def _rotate_rows(rows: NDArray[Any], offsets: NDArray[np.int64]) -> NDArray[Any]:
    rotated, samples = np.empty_like(rows), rows.shape[1]
    for channel in range(len(rows)):
        offset = offsets[channel] % samples
        for sample in range(samples - offset):
            rotated[channel, sample] = rows[channel, sample + offset]
        for sample in range(offset):
            rotated[channel, samples - offset + sample] = rows[channel, sample]
    return rotated
