"""The points of the sensitivity grid."""

import hashlib
import json
from itertools import product
from typing import Any

Point = dict[str, Any]

CHOICES = ("resample", "length", "position", "reference", "filter_order", "normal_transform")
HALVES = {"first": {"length": 0.5, "position": 0}, "second": {"length": 0.5, "position": 1}}


def grid_points(contrast: dict[str, Any]) -> dict[str, Point]:
    """By a name that depends only on the point. The study's own settings come first."""
    own = {key: contrast[key] for key in ("resample", "reference", "filter_order")}
    own |= {"length": 1, "position": 0, "normal_transform": False}
    levels = [[own[choice], *contrast["sensitivity"][choice]] for choice in CHOICES]
    points = {}
    for values in product(*levels):
        point = dict(zip(CHOICES, values, strict=True))
        point["position"] *= point["length"] < 1  # the whole segment has only one position
        points[hashlib.sha256(json.dumps(labels_of(point)).encode()).hexdigest()[:10]] = point
    return points


def labels_of(point: Point) -> dict[str, str]:
    return {choice: _label(point[choice]) for choice in CHOICES}


def _label(value: Any) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return f"{value:g}"
        case list():
            return " + ".join(value)
    return value or "none"
