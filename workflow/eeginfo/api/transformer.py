"""The measures as features of a scikit-learn pipeline."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_array, check_is_fitted

from eeginfo.api.computing import compute_values
from eeginfo.api.inputs import is_instance, is_mne
from eeginfo.api.segments import SFREQ_TOLERANCE, as_segments, as_trials, has_trial_timing
from eeginfo.api.settings import load_measures
from eeginfo.arrays import Floats
from eeginfo.errors import MeasureWarning, shorten
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.catalogue import describe_measure
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.segment import Segment


class MeasureTransformer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turn epochs into features. Fitting records only what later epochs must match.

    It takes MNE Epochs, or an array of epochs x channels x samples in microvolts, and gives a row
    for each epoch. A list of Epochs gives a row for each element, such as one for each subject.

    Later Epochs are put into the fitted order of channels. Other channels or another sampling rate
    are refused. Another length, other trial windows or other core channels raise a warning.

    Parameters
    ----------
    measures
        Names of measures or sets, as `eeginfo measures` lists them.
    sfreq
        The sampling rate in Hz. Epochs have their own.
    per_channel
        Give a per-channel measure one feature for each channel, instead of their mean.
    combine, parameters, measure_dirs, seed, trials, n_jobs
        As in `compute`.

    Examples
    --------
    >>> epochs = np.random.default_rng(0).normal(size=(5, 2, 500))
    >>> transformer = MeasureTransformer(["lz1", "dfa"], sfreq=100).set_output(transform="pandas")
    >>> features = transformer.fit_transform(epochs)
    >>> len(features), list(features)
    (5, ['lz1', 'dfa_1', 'dfa_2'])
    """

    def __init__(
        self,
        measures: str | Sequence[str] = "lz_channels",
        sfreq: float | None = None,
        *,
        per_channel: bool = True,
        combine: str = "mean",
        parameters: Mapping[str, Mapping[str, object]] | None = None,
        measure_dirs: Sequence[str | Path] = (),
        seed: int = 1,
        trials: Mapping[str, object] | None = None,
        n_jobs: int = 1,
    ) -> None:
        self.measures = measures
        self.sfreq = sfreq
        self.per_channel = per_channel
        self.combine = combine
        self.parameters = parameters
        self.measure_dirs = measure_dirs
        self.seed = seed
        self.trials = trials
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: ArrayLike | None = None) -> Self:
        """Record the channels in their order, the sampling rate and the length of an epoch."""
        batch = _as_batches(X)[0]
        segment = as_segments(batch, self.sfreq, channels_first=True)[0]
        self.core_ = _core_of(segment)
        self.extent_ = self._extent(batch, segment)
        self.channels_ = list(segment.channels)
        self.sfreq_ = segment.sfreq
        self.n_features_in_ = len(self.channels_)
        self.features_: list[tuple[str, str | None]] = []
        for _, call in self._load_measures():
            # Go by the measure's declaration, since it may have no value in the first epoch.
            has_channels = self.per_channel and describe_measure(Path(call.file)).per_channel
            if has_channels:
                channels = segment.for_measure(call.uses_core_channels).channels
                self.features_ += [(call.name, channel) for channel in channels]
            else:
                self.features_.append((call.name, None))
        return self

    def transform(self, X: Any) -> Floats:
        """Return rows x features. A missing value is NaN, and a warning gives the reason."""
        check_is_fitted(self)
        batches = _as_batches(X)
        loaded = self._load_measures()
        each_epoch = not _is_epochs_list(X)
        rows = []
        for batch in batches:
            epochs = as_segments(batch, self.sfreq, channels_first=True)
            self._check_matches_fit(epochs[0])
            uses_core = any(call.uses_core_channels for _, call in loaded)
            for difference in self._differences_from_fit(batch, epochs[0], uses_core):
                warnings.warn(difference, MeasureWarning, stacklevel=2)
            epochs = list(map(self._in_fitted_order, epochs))
            rows += compute_values(batch, epochs, loaded, self.trials, self.n_jobs, each_epoch)
        if reasons := _nan_reasons(rows):
            warnings.warn(
                f"some features are NaN: {shorten(reasons, 3)}", MeasureWarning, stacklevel=2
            )
        return np.array(list(map(self._feature_row, rows)))

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """Return the features' names: `measure`, or `measure_channel` for a per-channel one."""
        check_is_fitted(self)
        labels = self.channels_ if input_features is None else list(np.ravel(input_features))
        if len(labels) != len(self.channels_):
            raise ValueError(
                f"input_features should have length equal to the {len(self.channels_)} channels."
            )
        label_of = dict(zip(self.channels_, labels, strict=True))
        names = [
            f"{measure}_{label_of[channel]}" if channel else measure
            for measure, channel in self.features_
        ]
        return np.array(names, dtype=object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        tags.input_tags.three_d_array = True
        return tags

    def _load_measures(self) -> list[tuple[Compute, Call]]:
        return load_measures(
            self.measures, self.measure_dirs, self.parameters, self.combine, self.seed
        )

    def _check_matches_fit(self, segment: Segment) -> None:
        missing = [name for name in self.channels_ if name not in segment.channels]
        extra = [name for name in segment.channels if name not in self.channels_]
        same_rate = math.isclose(segment.sfreq, self.sfreq_, rel_tol=SFREQ_TOLERANCE)
        if missing or extra or not same_rate:
            details = f" Missing or marked bad: {shorten(missing, 8)}." if missing else ""
            if extra:
                details += f" Not seen in fitting: {shorten(extra, 8)}."
            raise ValueError(
                f"X has {len(segment.channels)} channels ({shorten(segment.channels)}) at "
                f"{segment.sfreq:g} Hz, but MeasureTransformer is expecting {len(self.channels_)} "
                f"({shorten(self.channels_)}) at {self.sfreq_:g} Hz.{details}"
            )

    def _extent(self, batch: Any, segment: Segment) -> str:
        """Describe the samples of an epoch that the measures take."""
        if self.trials is None and not has_trial_timing(batch):
            return f"epochs of {len(segment.x)} samples"
        (trial,) = as_trials([segment], batch, self.trials)
        assert trial.timing
        low, high = trial.timing.response
        return (
            f"trials with a response of {len(trial.response_samples)} samples ({low:.4g} to "
            f"{high:.4g} s) and a baseline of {len(trial.baseline)}"
        )

    def _differences_from_fit(self, batch: Any, segment: Segment, uses_core: bool) -> list[str]:
        """Return a warning for each way in which the features are not those of the fitted data."""
        if not hasattr(self, "extent_"):  # pickled by release 3
            return []
        differences = []
        if (extent := self._extent(batch, segment)) != self.extent_:
            differences.append(
                f"X has {extent}, but MeasureTransformer was fitted to {self.extent_}. Many "
                "measures depend on an epoch's length, so cut the epochs as for fitting."
            )
        if uses_core and set(core := _core_of(segment)) != set(self.core_):
            differences.append(
                f"the core channels of X are {shorten(core, 8)}, but MeasureTransformer was fitted "
                f"to {shorten(self.core_, 8)}. Prepare the epochs with the same `core_channels`."
            )
        return differences

    def _in_fitted_order(self, segment: Segment) -> Segment:
        """Reorder the channels and the core by name, since some measures depend on their order."""
        core = _core_of(segment) if segment.core else []
        if set(core) == set(getattr(self, "core_", [])):
            core = getattr(self, "core_", [])
        x = segment.x
        if segment.channels != self.channels_:
            x = x[:, list(map(segment.channels.index, self.channels_))]
        columns = list(map(self.channels_.index, core))
        return replace(segment, x=x, channels=self.channels_, core=columns)

    def _feature_row(self, row: list[Value]) -> list[float]:
        values = {value.measure: value for value in row}
        return [
            values[name].by_channel.get(channel, math.nan) if channel else values[name].value
            for name, channel in self.features_
        ]


def _core_of(segment: Segment) -> list[str]:
    """Return the names of the channels that multichannel measures take."""
    return [segment.channels[column] for column in segment.core] or list(segment.channels)


def _is_epochs_list(X: Any) -> bool:
    """Return whether X is a list of MNE objects, as cross-validation also makes of Epochs."""
    return isinstance(X, list | tuple) and len(X) > 0 and all(map(is_mne, X))


def _as_batches(X: Any) -> list[Any]:
    """Return X as a list of preloaded Epochs, or of one array of epochs x channels x samples."""
    if _is_epochs_list(X) or is_mne(X):
        batches = list(X) if _is_epochs_list(X) else [X]
        if not all(is_instance(epochs, "mne.epochs", "BaseEpochs") for epochs in batches):
            raise ValueError("X must be Epochs, a list of them, or epochs x channels x samples.")
        return [epochs if epochs.preload else epochs.copy().load_data() for epochs in batches]
    array = check_array(X, dtype=np.float64, allow_nd=True, ensure_2d=False, input_name="X")
    if array.ndim != 3:
        raise ValueError(
            f"X has the shape {array.shape}. Reshape your data to epochs x channels x samples."
        )
    return [array]


def _nan_reasons(rows: Sequence[Sequence[Value]]) -> list[str]:
    """Return each distinct reason for a missing value, after the name of its measure."""
    reasons = []
    for value in chain.from_iterable(rows):
        if math.isnan(value.value) or value.channel_notes:
            reason = next(iter(value.channel_notes.values()), None) or value.notes[0].cause
            reasons.append(f"{value.measure} ({reason})")
    return list(dict.fromkeys(reasons))
