"""One recording from files that each hold a channel."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.recording import Recording


def side_by_side(parts: Mapping[str, Recording]) -> Recording:
    """Merge single-channel recordings into one. The first gives the rate and the annotations."""
    first_name, first = next(iter(parts.items()))
    columns = []
    for name, part in parts.items():
        signals = [index for index, kind in enumerate(part.kinds) if kind != "stim"]
        if len(signals) != 1:
            raise InputError(
                Problem(
                    "not_one_channel",
                    f"several files are one recording only if each holds one channel, and {name} "
                    f"has {len(signals)}.",
                    "List each recording in a row of its own.",
                )
            )
        if (part.sfreq, part.length) != (first.sfreq, first.length):
            raise InputError(
                Problem(
                    "channel_files_differ",
                    f"channel {name} has {part.length} samples at {part.sfreq:g} Hz, and "
                    f"{first_name} has {first.length} at {first.sfreq:g} Hz. Channels that were "
                    "recorded together are alike in both.",
                )
            )
        columns.append((part, signals[0]))

    def read(channels: Sequence[int], start: int, stop: int) -> Floats:
        chosen = (columns[channel] for channel in channels)
        return np.hstack([part.read([index], start, stop) for part, index in chosen])

    numbered = list(enumerate(columns))
    return replace(
        first,
        labels=_without_shared_start(list(parts)),
        kinds=[part.kinds[index] for part, index in columns],
        read=read,
        units={n: part.units.get(index, "") for n, (part, index) in numbered},
        filters={n: part.filters_of([index]) for n, (part, index) in numbered},
        joins=sorted({join for part in parts.values() for join in part.joins}),
        notes=list(dict.fromkeys(note for part in parts.values() for note in part.notes)),
        narrow=None,
        at_other_rates=[],
    )


def _without_shared_start(names: list[str]) -> list[str]:
    """Strip a common prefix: s01_Fp1 and s01_C3 become Fp1 and C3, but ch_1 and ch_2 stay."""
    while len(names) > 1 and (prefix := re.match(r"[^_ ]+[_ ]", names[0])):
        if not all(re.match(rf"{re.escape(prefix[0])}\D", name) for name in names):
            break
        names = [name[prefix.end() :] for name in names]
    return names
