"""Transform electrode positions to the head coordinate frame: x right, y anterior, z superior."""

from collections.abc import Mapping, Sequence

import numpy as np

Positions = dict[str, list[float]]

HEAD, UNSTATED = "head", "unstated"
# An axis code such as "RAS" says where x, y and z point: right or left, anterior or posterior,
# superior or inferior.
DIRECTIONS = {"R": (1, 0, 0), "A": (0, 1, 0), "S": (0, 0, 1)}
DIRECTIONS |= {"L": (-1, 0, 0), "P": (0, -1, 0), "I": (0, 0, -1)}


def axes_to_head(positions: Positions, axes: str) -> Positions:
    """Reorient positions whose x, y and z point as the code `axes` says to the head frame.

    >>> axes_to_head({"Fpz": [9, 0, 4]}, "ALS")
    {'Fpz': [0, 9, 4]}
    """
    transform = np.array([DIRECTIONS[axis] for axis in axes])
    return {name: (xyz @ transform).tolist() for name, xyz in positions.items()}


def fiducials_to_head(positions: Positions, landmarks: Mapping[str, Sequence[float]]) -> Positions:
    """Transform positions to the head frame that the three fiducials define.

    As in MNE, x runs from the left to the right preauricular point (LPA, RPA), and y runs at a
    right angle from that line through the nasion (NAS).
    """
    nasion, left, right = (np.array(landmarks[name], float) for name in ("NAS", "LPA", "RPA"))
    x_axis = (right - left) / np.linalg.norm(right - left)
    origin = left + x_axis * ((nasion - left) @ x_axis)
    y_axis = (nasion - origin) / np.linalg.norm(nasion - origin)
    rotation = np.array([x_axis, y_axis, np.cross(x_axis, y_axis)])
    return {name: (rotation @ (xyz - origin)).tolist() for name, xyz in positions.items()}
