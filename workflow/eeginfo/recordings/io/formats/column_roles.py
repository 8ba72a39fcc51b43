"""Classify a table's columns as channels, times, counters, markers, trial numbers or text."""

import re

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.io.channel_types import correct_channel_types
from eeginfo.recordings.io.formats.columns import Columns
from eeginfo.recordings.io.formats.timing import counter_breaks

TIME_NAME = re.compile(r"(time ?stamps?|times?|zeit|t|sec(ond)?s?|ms|latency)(\W.*|_.*)?", re.I)
MARKER_NAME = re.compile(
    r"marker|event|trig|stim|annot|^class|^label|^condition|^elements$|^comment|^notes?$", re.I
)
TRIAL_NAME = re.compile(r"(epoch|trial|segment|sweep)[\W_]?(id|no|nr|num(ber)?|index)?", re.I)
# A column's values are judged from this many samples, so that a long file is not read whole.
PROBE_SAMPLES = 20_000
# An unnamed column of markers has at most this many distinct values.
MARKER_LEVELS = 8
# A signal whose median lies this many median absolute deviations from zero never reaches zero.
OFFSET_SPREADS = 10


def classify_columns(columns: Columns) -> list[str]:
    """Return each column's role: channel, auxiliary, time, counter, marker, trial or text."""
    roles = [_classify(columns, index) for index in range(columns.data.shape[1])]
    if columns.channel_count:
        # What follows the stated number of channels is accelerometers and the like.
        signals = [index for index, role in enumerate(roles) if role == "channel"]
        if columns.names and len(signals) > columns.channel_count:
            channel_types, _ = correct_channel_types(
                [columns.names[i] for i in signals], ["eeg"] * len(signals)
            )
            # The count includes an EOG or ECG channel, but no index in front.
            signals = signals[
                next((n for n, kind in enumerate(channel_types) if kind != "misc"), 0) :
            ]
        for index in signals[columns.channel_count :]:
            roles[index] = "auxiliary"
    elif columns.sensors_at_end:
        numbers = [index for index, role in enumerate(roles) if role in ("channel", "marker")]
        for index in numbers[1:][-columns.sensors_at_end :]:
            roles[index] = "auxiliary"
    return roles


def non_brain_columns(data: Floats, names: list[str]) -> list[str]:
    """Return the names of the columns that are not brain channels."""
    channel_types, _ = correct_channel_types(names, ["eeg"] * len(names))
    classified = zip(names, classify_columns(Columns(data, names)), channel_types, strict=True)
    return [name for name, role, kind in classified if (role, kind) != ("channel", "eeg")]


def _classify(columns: Columns, index: int) -> str:
    """Classify one column by its name, or else by its values."""
    name = columns.names[index].strip() if columns.names else ""
    probe = np.asarray(columns.data[:PROBE_SAMPLES, index], dtype=float)
    if index in columns.words or (not name and np.isnan(probe).all()):
        return "text"
    if TIME_NAME.fullmatch(name):
        return "time"
    if MARKER_NAME.search(name):
        return "marker"
    if TRIAL_NAME.fullmatch(name):
        return "trial"
    # No brain signal rises monotonically. A column that does, in steps other than 1, may be a time.
    steps = np.diff(probe)
    rises = (steps >= 0).mean() > 0.999 and (steps > 0).sum() > max(MARKER_LEVELS, len(steps) / 100)
    may_count = not rises or (steps == 1).mean() > 0.9 or (steps[1:] < 0).any()
    if may_count and counter_breaks(probe) is not None:
        return "counter"
    if rises:
        return "time"
    if name or not (steps == 0).mean() > 0.9:
        return "channel"
    few_levels = 1 < len(np.unique(probe)) <= MARKER_LEVELS and (probe == np.round(probe)).all()
    return "marker" if few_levels else "channel"


def placeholder_rows(columns: Columns, roles: list[str]) -> list[int]:
    """Return the rows of zeros that a device wrote in place of missing samples.

    They can be recognised if a channel has a large DC offset. Without one, only a first row is
    recognised, if the counter does not advance after it.
    """
    channels = [index for index, role in enumerate(roles) if role == "channel"]
    probe = np.asarray(columns.data[:PROBE_SAMPLES, channels], dtype=float)
    if len(channels) < 2 or len(probe) < 3:
        return []
    level = np.median(probe, axis=0)
    spread = np.median(np.abs(probe - level), axis=0)
    if not ((np.abs(level) > OFFSET_SPREADS * spread) & (spread > 0)).any():
        counters = [index for index, role in enumerate(roles) if role == "counter"]
        repeats = any(len(set(columns.data[:2, index])) == 1 for index in counters)
        return [0] if repeats and not probe[0].any() and probe[1].any() else []
    if isinstance(columns.data, np.memmap):  # which is never read whole
        return np.flatnonzero(~probe.any(axis=1)).tolist()
    return np.flatnonzero(~(columns.data != 0)[:, channels].any(axis=1)).tolist()
