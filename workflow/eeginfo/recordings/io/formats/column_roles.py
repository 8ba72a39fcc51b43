"""Which columns are channels, and which are times, counters, markers or text."""

import re

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.io.formats.columns import Columns
from eeginfo.recordings.io.formats.timing import counter_breaks
from eeginfo.recordings.io.kinds import kinds_of

TIME_NAME = re.compile(r"(time ?stamps?|times?|zeit|t|sec(ond)?s?|ms|latency)(\W.*|_.*)?", re.I)
MARKER_NAME = re.compile(
    r"marker|event|trig|stim|annot|^class|^label|^condition|^elements$|^comment|^notes?$", re.I
)
TRIAL_NAME = re.compile(r"(epoch|trial|segment|sweep)[\W_]?(id|no|nr|num(ber)?|index)?", re.I)
# Nameless columns are judged by this many samples, so that a long record is not read whole.
PROBE = 20_000
MARKER_LEVELS = 8
# A signal this many median deviations from zero does not reach zero.
OFFSET_SPREADS = 10


def roles_of(columns: Columns) -> list[str]:
    roles = [_role(columns, index) for index in range(columns.data.shape[1])]
    if columns.channel_count:
        # What follows the stated number of channels is accelerometers and the like.
        signals = [index for index, role in enumerate(roles) if role == "channel"]
        if columns.names and len(signals) > columns.channel_count:
            kinds, _ = kinds_of([columns.names[i] for i in signals], ["eeg"] * len(signals))
            # The count includes an EOG or ECG channel, but no index in front.
            signals = signals[next((n for n, kind in enumerate(kinds) if kind != "misc"), 0) :]
        for index in signals[columns.channel_count :]:
            roles[index] = "auxiliary"
    elif columns.sensors_at_end:
        numbers = [index for index, role in enumerate(roles) if role in ("channel", "marker")]
        for index in numbers[1:][-columns.sensors_at_end :]:
            roles[index] = "auxiliary"
    return roles


def other_columns(data: Floats, names: list[str]) -> list[str]:
    """The names of the columns that are no brain channels."""
    kinds, _ = kinds_of(names, ["eeg"] * len(names))
    found = zip(names, roles_of(Columns(data, names)), kinds, strict=True)
    return [name for name, role, kind in found if (role, kind) != ("channel", "eeg")]


def _role(columns: Columns, index: int) -> str:
    name = columns.names[index].strip() if columns.names else ""
    probe = np.asarray(columns.data[:PROBE, index], dtype=float)
    if index in columns.words or (not name and np.isnan(probe).all()):
        return "text"
    if TIME_NAME.fullmatch(name):
        return "time"
    if MARKER_NAME.search(name):
        return "marker"
    if TRIAL_NAME.fullmatch(name):
        return "trial"
    # No brain signal only ever rises. What does so by other steps than 1 may be a time.
    steps = np.diff(probe)
    rises = (steps >= 0).mean() > 0.999 and (steps > 0).sum() > max(MARKER_LEVELS, len(steps) / 100)
    may_count = not rises or (steps == 1).mean() > 0.9 or (steps[1:] < 0).any()
    if may_count and counter_breaks(probe) is not None:
        return "counter"
    if rises:
        return "time"
    few_levels = 1 < len(np.unique(probe)) <= MARKER_LEVELS and (probe == np.round(probe)).all()
    return "marker" if not name and few_levels and (steps == 0).mean() > 0.9 else "channel"


def dead_rows(columns: Columns, roles: list[str]) -> list[int]:
    """Rows of zeros that a device writes where it has no sample, far from the signal's level."""
    channels = [index for index, role in enumerate(roles) if role == "channel"]
    probe = np.asarray(columns.data[:PROBE, channels], dtype=float)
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
