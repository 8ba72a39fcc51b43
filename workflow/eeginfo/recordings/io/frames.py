"""From the axes in which a file gives positions to those of the head: right, front and up."""

from collections.abc import Mapping, Sequence

import numpy as np

Positions = dict[str, list[float]]

HEAD, UNSTATED = "head", "unstated"
# A frame is named by where its x, y and z point. The front is anterior, and up is superior.
DIRECTIONS = {"R": (1, 0, 0), "A": (0, 1, 0), "S": (0, 0, 1)}
DIRECTIONS |= {"L": (-1, 0, 0), "P": (0, -1, 0), "I": (0, 0, -1)}


def from_axes(positions: Positions, axes: str) -> Positions:
    """
    >>> from_axes({"Fpz": [9, 0, 4]}, "ALS")
    {'Fpz': [0, 9, 4]}
    """
    turn = np.array([DIRECTIONS[axis] for axis in axes])
    return {name: (place @ turn).tolist() for name, place in positions.items()}


def from_landmarks(positions: Positions, landmarks: Mapping[str, Sequence[float]]) -> Positions:
    """x runs from the left ear (LPA) to the right (RPA), and y from that line to the nasion."""
    nasion, left, right = (np.array(landmarks[name], float) for name in ("NAS", "LPA", "RPA"))
    across = (right - left) / np.linalg.norm(right - left)
    origin = left + across * ((nasion - left) @ across)
    ahead = (nasion - origin) / np.linalg.norm(nasion - origin)
    turn = np.array([across, ahead, np.cross(across, ahead)])
    return {name: (turn @ (place - origin)).tolist() for name, place in positions.items()}
