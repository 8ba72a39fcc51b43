"""Turn many channels into one binary sequence."""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.errors import NotComputable


def binary_first_component(x: Floats) -> NDArray[np.bool_]:
    """Return, for each sample, whether the first principal component lies above its median."""
    if not np.ptp(x, axis=0).any():
        raise NotComputable("every channel is flat")
    centred = x - x.mean(axis=0)
    loadings = np.linalg.eigh(centred.T @ centred).eigenvectors[:, -1]
    # An eigenvector's sign is arbitrary, yet decides the side of samples equal to the median.
    loadings = loadings * np.sign(loadings[np.abs(loadings).argmax()])
    component = centred @ loadings
    return component > np.median(component)
