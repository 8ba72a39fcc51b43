"""Choose the channels for the measures that take all of theirs together."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from eeginfo.cli.init.excerpts import Probe, independent_columns
from eeginfo.cli.init.headers import Header
from eeginfo.recordings.montage.names import match_channels
from eeginfo.recordings.montage.places import SPHERE, is_placed, site_of
from eeginfo.studies.contrast.simulation import CHANNELS

CORE_SIZE = len(CHANNELS)


def choose_core(
    header: Header, names: Sequence[str], columns: Sequence[int], probes: Sequence[Probe]
) -> list[int]:
    """Of the `columns` of `names`, those nearest to the paper's ten, or else evenly spaced ones."""
    selection = header.open()
    labels = match_channels([names[column] for column in columns], selection.labels)
    places = selection.places.directions[[*map(selection.names.index, labels)]]
    if (placed := np.flatnonzero(is_placed(places))).size >= CORE_SIZE:
        sites = np.array([site_of(name, SPHERE) for name in CHANNELS])
        sites /= np.linalg.norm(sites, axis=1, keepdims=True)
        # Under the root, a site keeps its own electrode, and does not lend it to a neighbour.
        distances = np.sqrt(np.linalg.norm(sites[:, None] - places[placed], axis=2))
        rows = placed[linear_sum_assignment(distances)[1]]
    else:
        rows = ((np.arange(CORE_SIZE) + 0.5) * len(columns) / CORE_SIZE).astype(int)
    return independent_columns(probes, [columns[row] for row in rows])
