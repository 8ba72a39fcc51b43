"""Run one measure file on segments. Needs only NumPy, so that it fits any measure's environment."""

import math
import traceback
from dataclasses import replace

import numpy as np

from eeginfo.arrays import Floats, is_flat
from eeginfo.core.notices import Notice
from eeginfo.errors import ChannelsLack, NotComputable, caught_warnings, shorten
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.segment import Segment

CHANNELS_LEFT_OUT = "some channels have no value, and are left out of the mean"
# The kind of a note on a measure that failed without giving a reason of its own.
CRASHED = "measure_crashed"


class InvalidResult(NotComputable):
    """`compute` returned something that is no value."""


def evaluate(compute: Compute, segment: Segment, call: Call) -> Value:
    segment = segment.seen_by(call.takes_core)
    key = segment.subject, segment.condition, segment.variant, call.name
    notes, numbers = list(segment.dependence.deficient), None
    lacking: dict[int, str] = {}
    if not (call.needs_full_rank and notes):
        with caught_warnings() as caught:
            try:
                result = _call_compute(compute, segment, call)
                numbers = _as_numbers(result, segment.x.shape[-1])
            except InvalidResult as reason:
                notes.insert(0, Notice(CRASHED, str(reason)))
            except NotComputable as reason:
                notes.insert(0, Notice.of_text("measure", str(reason)))
            # One recording's failure must not cost the others.
            except (Exception, SystemExit) as error:
                traceback.print_exc()
                notes.insert(
                    0, Notice(CRASHED, " ".join(f"{type(error).__name__}: {error}".split()))
                )
        for warning in caught:
            if isinstance(warning, ChannelsLack):
                lacking = dict.fromkeys(warning.channels, str(warning)) | lacking
            else:
                notes.append(Notice.of_text("measure", str(warning)))
    notes = list(dict.fromkeys(notes + segment.remarks))
    if numbers is None:
        return Value(*key, notes)
    if not numbers.ndim:
        exact, spread = getattr(result, "exact", True), getattr(result, "standard_error", math.nan)
        return Value(*key, notes, float(numbers), exact, spread)
    names = segment.channels or [str(number + 1) for number in range(len(numbers))]
    by_channel = dict(zip(names, numbers.tolist(), strict=True))
    if not math.isnan(mean := float(np.add.reduce(numbers)) / len(numbers)):
        return Value(*key, notes, mean, exact=True, by_channel=by_channel)
    return _with_missing_channels(Value(*key, notes, by_channel=by_channel), segment, lacking)


def _call_compute(compute: Compute, segment: Segment, call: Call) -> object:
    settings = {name: getattr(segment, name) for name in call.segment_settings}
    x = segment.response_samples
    if not call.is_built_in:  # it may write to its input
        x = x.copy()
    return compute(x, segment.sfreq, **settings | call.arguments)


def _as_numbers(result: object, channels: int) -> Floats:
    """One finite number without an axis, or one for each channel, where NaN is allowed."""
    array = np.asarray(result)
    if array.dtype.kind not in "biuf":
        raise InvalidResult(f"compute returned {type(result).__name__}, not one real number")
    array = array.astype(float, copy=False)
    if isinstance(result, np.ma.MaskedArray):
        array = np.where(np.ma.getmask(result), np.nan, array)
    if array.shape == (channels,):
        return (
            array if math.isfinite(array @ array) else np.where(np.isfinite(array), array, np.nan)
        )
    if array.size != 1:
        raise InvalidResult(
            f"compute returned {' x '.join(map(str, array.shape))} values, not one real number or "
            f"one for each of the {channels} channels"
        )
    if not np.isfinite(array).all():
        raise InvalidResult(f"compute returned {array.item()}")
    return array.reshape(())


def _with_missing_channels(value: Value, segment: Segment, lacking: dict[int, str]) -> Value:
    """A flat channel is a fault of the recording, so it costs the mean too."""
    names, numbers = list(value.by_channel), np.array(list(value.by_channel.values()))
    lost = np.flatnonzero(np.isnan(numbers)).tolist()
    reasons = {names[index]: lacking.get(index, "compute returned nan") for index in lost}
    value = replace(value, channel_notes=reasons)
    flat = is_flat(segment.x.reshape(-1, len(names)))
    if spoiling := [names[index] for index in lost if flat[index]]:
        note = Notice("flat_channel", f"channel {shorten(spoiling)} is flat")
        return replace(value, notes=[note, *value.notes])
    reason = reasons[names[lost[0]]]
    if len(lost) == len(names):
        note = Notice.of_text("measure", f"no channel has a value: {reason}")
        return replace(
            value, notes=[note if lost[0] in lacking else replace(note, kind=CRASHED), *value.notes]
        )
    notes = [Notice.of_text("measure", f"{CHANNELS_LEFT_OUT}: {reason}"), *value.notes]
    return replace(value, notes=notes, value=float(np.nanmean(numbers)), exact=True)
