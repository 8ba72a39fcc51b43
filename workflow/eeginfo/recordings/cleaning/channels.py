"""Identify the channels of a file that cleaning can use, whether they are chosen or not."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from eeginfo.core.names import natural_order
from eeginfo.recordings.cleaning.eye_filter import Scalp
from eeginfo.recordings.io.channel_types import SENSOR_TYPES
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.source import Preparation


def keys_of(selection: Selection) -> list[str]:
    """Return a key for each of the file's channels, which matches it across a subject's files.

    It is the normalised label, or the label itself where two channels would share a key.
    """
    keys = list(map(channel_key, selection.names))
    counts = Counter(keys)
    return [
        key if counts[key] == 1 else name for key, name in zip(keys, selection.names, strict=True)
    ]


def usable_channels(selection: Selection, preparation: Preparation) -> dict[str, int]:
    """Return the index of each channel that cleaning reads, by key and in the keys' order.

    These are the chosen and the reference channels, other good sensors of their type, and EOG.
    """
    recording, keys = selection.recording, keys_of(selection)
    excluded = set(map(channel_key, preparation.exclude_channels))
    sensor = SENSOR_TYPES.get(recording.channel_types[selection.chosen[0]], "eeg")
    indices = {*selection.chosen, *selection.reference}
    for index, (name, kind) in enumerate(
        zip(selection.names, recording.channel_types, strict=True)
    ):
        is_sensor = SENSOR_TYPES.get(kind) == sensor and channel_key(name) not in excluded
        is_useful = is_sensor or (kind == "eog" and sensor == "eeg")
        if (
            is_useful
            and recording.labels[index] not in recording.bads
            and index not in recording.at_other_rates
        ):
            indices.add(index)
    return {keys[index]: index for index in sorted(indices, key=lambda i: natural_order(keys[i]))}


def scalp_of(selection: Selection, indices: Sequence[int]) -> Scalp:
    """Locate these channels of the file relative to the eyes."""
    recording = selection.recording
    is_eog = np.array([recording.channel_types[index] == "eog" for index in indices])
    return Scalp.from_directions(selection.positions.directions[list(indices)], is_eog)
