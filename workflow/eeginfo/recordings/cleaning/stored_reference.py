"""Tell a reference that is stored as zeros from a dead electrode."""

import re

import numpy as np

from eeginfo.recordings.cleaning.sampling import Sample
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.montage.places import is_placed

# An EDF's steps can miss zero.
MOST_MICROVOLTS = 1
# Channels share their reference's signal. Against their average, this would be below zero.
LEAST_CORRELATION = 0.1
NEIGHBOURS, MOST_NEIGHBOURS_SPREAD = 3, 1.05


def stored_reference(sample: Sample, sensors: list[str]) -> str | None:
    """The one channel of zeros, if the file names it or the others look referenced to it."""
    x = np.vstack([np.diff(stretch.x, axis=0) for stretch in sample.stretches(sensors)])
    levels = np.abs([part.of([part.file.channels[k] for k in sensors])[0] for part in sample.parts])
    zeros = np.flatnonzero(~x.any(axis=0) & (levels < MOST_MICROVOLTS).all(axis=0))
    stated = set(map(channel_key, re.findall(r"\w+", sample.selection.recording.reference)))
    if len(named := [column for column in zeros if sensors[column] in stated]) == 1:
        return sensors[named[0]]
    live = x.any(axis=0)
    if len(zeros) != 1 or stated & set(sensors) or live.sum() < 2:
        return None
    if np.median(np.sort(np.corrcoef(x[:, live].T), axis=None)[: -live.sum()]) < LEAST_CORRELATION:
        return None
    # Electrodes near the reference differ least from it.
    places = sample.selection.places.directions[sample.indices(sensors)]
    others = np.flatnonzero(live & is_placed(places))
    if is_placed(places)[zeros[0]] and len(others) > 2 * NEIGHBOURS:
        spreads = x[:, others].std(axis=0)[np.argsort(-places[others] @ places[zeros[0]])]
        if np.median(spreads[:NEIGHBOURS]) > MOST_NEIGHBOURS_SPREAD * np.median(spreads):
            return None
    return sensors[zeros[0]]
