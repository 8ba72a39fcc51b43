"""The analyses that the checks repeat."""

import hashlib
import json
from dataclasses import dataclass, fields, replace
from itertools import product

from eeginfo.contrast.settings import ContrastSettings


@dataclass(frozen=True)
class Point:
    """`length` is a share of the segment; `position` is 0 at its start and 1 at its end."""

    resample: float | None
    length: float
    position: float
    reference: str | list[str] | None
    filter_order: int
    normal_transform: bool

    @property
    def labels(self) -> dict[str, str]:
        return {choice: _label(level) for choice, level in vars(self).items()}


@dataclass(frozen=True)
class AtPoint:
    """Measures with a VAR order are also run at each of `orders`."""

    point: Point
    orders: tuple[int, ...] = ()


@dataclass(frozen=True)
class RandomPhases:
    kind: str
    repeats: int


CHOICES = tuple(field.name for field in fields(Point))
SURROGATES = ("shared", "independent")


def own_point(settings: ContrastSettings) -> Point:
    return Point(settings.resample, 1, 0, settings.reference, settings.filter_order, False)


def grid_points(settings: ContrastSettings) -> dict[str, Point]:
    """By a name that depends only on the point. The study's own settings come first."""
    own, grid = own_point(settings), settings.sensitivity
    levels = [[getattr(own, choice), *getattr(grid, choice)] for choice in CHOICES]
    points = {}
    for point in (Point(*values) for values in product(*levels)):
        if point.length == 1:
            point = replace(point, position=0)
        points[hashlib.sha256(json.dumps(point.labels).encode()).hexdigest()[:10]] = point
    return points


def reanalyses(settings: ContrastSettings) -> dict[str, AtPoint | RandomPhases]:
    """Those of the sensitivity grid, of the two halves and of the surrogates."""
    orders, half = tuple(settings.sensitivity.orders), replace(own_point(settings), length=0.5)
    return {
        **{name: AtPoint(point, orders) for name, point in grid_points(settings).items()},
        "first": AtPoint(half),
        "second": AtPoint(replace(half, position=1)),
        **{kind: RandomPhases(kind, settings.surrogate_repeats) for kind in SURROGATES},
    }


def _label(level: object) -> str:
    match level:
        case bool():
            return "yes" if level else "no"
        case int() | float():
            return f"{level:g}"
        case list():
            return " + ".join(level)
    return str(level or "none")
