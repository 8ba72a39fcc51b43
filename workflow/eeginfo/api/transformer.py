"""The measures as features of a scikit-learn pipeline."""

import math
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_array, check_is_fitted

from eeginfo.api.calls import loaded_measures
from eeginfo.api.computing import compute_values
from eeginfo.api.inputs import is_instance, is_mne
from eeginfo.api.segments import as_segments
from eeginfo.arrays import Floats
from eeginfo.errors import MeasureWarning, shorten
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.catalogue import describe_measure
from eeginfo.measuring.loading import Compute


class MeasureTransformer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turn epochs into features. It learns nothing from the data but their channels.

    It takes MNE Epochs, or an array of epochs x channels x samples in microvolts, and gives a row
    for each epoch. A list of Epochs gives a row for each member, such as one for each subject.

    Parameters
    ----------
    measures
        Names of measures or sets, as `eeginfo measures` lists them.
    sfreq
        The sampling rate in Hz. Epochs have their own.
    per_channel
        Give each channel's value where a measure has those, and not their mean.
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
        self.measures, self.sfreq, self.per_channel = measures, sfreq, per_channel
        self.combine, self.parameters, self.measure_dirs = combine, parameters, measure_dirs
        self.seed, self.trials, self.n_jobs = seed, trials, n_jobs

    def fit(self, X: Any, y: ArrayLike | None = None) -> Self:
        """Note the channels and the rate, which later data must share."""
        first = _parts(X)[0][:1]
        (segment,) = as_segments(first, self.sfreq)
        self.channels_, self.sfreq_ = list(segment.channels), segment.sfreq
        self.n_features_in_ = len(self.channels_)
        self.features_: list[tuple[str, str | None]] = []
        for _, call in self._loaded():
            # A measure may lack a value in the first epoch, so what it declares decides.
            has_channels = self.per_channel and describe_measure(Path(call.file)).per_channel
            channels = segment.seen_by(call.takes_core).channels if has_channels else [None]
            self.features_ += [(call.name, channel) for channel in channels]
        return self

    def transform(self, X: Any) -> Floats:
        """Rows x features. Where a measure has no value it gives NaN, and a warning says why."""
        check_is_fitted(self)
        rows, parts, loaded = [], _parts(X), self._loaded()
        for part in parts:
            self._check_like_fitted(part)
            rows += compute_values(
                part, self.sfreq, loaded, self.trials, self.n_jobs, not _is_listed(X)
            )
        lost = (own for row in rows for own in row if math.isnan(own.value) or own.channel_notes)
        if reasons := list(dict.fromkeys(map(_reason, lost))):
            warnings.warn(
                f"some features are NaN: {shorten(reasons, 3)}", MeasureWarning, stacklevel=2
            )
        return np.array(list(map(self._features, rows)))

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """Each is a measure's name, followed by a channel's where it has one for each."""
        check_is_fitted(self)
        shown = dict(zip(self.channels_, self.channels_, strict=True))
        if input_features is not None:
            if len(given := np.ravel(input_features)) != len(shown):
                raise ValueError(
                    f"input_features should have length equal to the {len(shown)} channels."
                )
            shown = dict(zip(shown, given, strict=True))
        names = [f"{name}_{shown[own]}" if own else name for name, own in self.features_]
        return np.array(names, dtype=object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags

    def _loaded(self) -> list[tuple[Compute, Call]]:
        names = [self.measures] if isinstance(self.measures, str) else list(self.measures)
        return loaded_measures(
            names, self.measure_dirs, self.parameters or {}, self.combine, self.seed
        )

    def _check_like_fitted(self, part: Any) -> None:
        (segment,) = as_segments(part[:1], self.sfreq)
        if set(segment.channels) != set(self.channels_) or not math.isclose(
            segment.sfreq, self.sfreq_
        ):
            raise ValueError(
                f"X has {len(segment.channels)} channels ({shorten(segment.channels)}) at "
                f"{segment.sfreq:g} Hz, but MeasureTransformer is expecting {len(self.channels_)} "
                f"({shorten(self.channels_)}) at {self.sfreq_:g} Hz."
            )

    def _features(self, row: list[Value]) -> list[float]:
        values = {value.measure: value for value in row}
        return [
            values[name].by_channel.get(channel, math.nan) if channel else values[name].value
            for name, channel in self.features_
        ]


def _is_listed(X: Any) -> bool:
    """As cross-validation hands Epochs over too, one to a member."""
    return isinstance(X, list | tuple) and len(X) > 0 and all(map(is_mne, X))


def _parts(X: Any) -> list[Any]:
    """Each is Epochs, or epochs x samples x channels."""
    if _is_listed(X) or is_mne(X):
        parts = list(X) if _is_listed(X) else [X]
        if not all(is_instance(part, "mne.epochs", "BaseEpochs") for part in parts):
            raise ValueError("X must be Epochs, a list of them, or epochs x channels x samples.")
        return [part if part.preload else part.copy().load_data() for part in parts]
    array = check_array(X, dtype=np.float64, allow_nd=True, ensure_2d=False, input_name="X")
    if array.ndim != 3:
        raise ValueError(
            f"X has the shape {array.shape}. Reshape your data to epochs x channels x samples."
        )
    return [array.swapaxes(1, 2)]


def _reason(value: Value) -> str:
    return (
        f"{value.measure} "
        f"({next(iter(value.channel_notes.values()), None) or value.notes[0].cause})"
    )
