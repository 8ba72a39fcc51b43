"""The analyses that the checks repeat."""

import hashlib
import json
import re
from dataclasses import dataclass, fields, replace
from itertools import product

from eeginfo.recordings.cleaning_settings import Steps
from eeginfo.studies.contrast.settings import ContrastSettings


@dataclass(frozen=True)
class Point:
    """`length` is a share of the segment; `position` is 0 at its start and 1 at its end."""

    resample: float | None
    length: float
    position: float
    reference: str | list[str] | None
    filter_order: int
    normal_transform: bool
    cleaning: Steps | None

    @property
    def labels(self) -> dict[str, str]:
        return {choice: _label(level) for choice, level in vars(self).items()}


@dataclass(frozen=True)
class AtPoint:
    """Measures with a VAR order are also run at each of `orders`.

    `half` takes only the earlier (0) or the later (1) half of each recording's epochs.
    """

    point: Point
    orders: tuple[int, ...] = ()
    half: int | None = None


@dataclass(frozen=True)
class RandomPhases:
    kind: str
    repeats: int


CHOICES = tuple(field.name for field in fields(Point))
SURROGATES = ("shared", "independent")


def own_point(settings: ContrastSettings) -> Point:
    return Point(
        settings.resample, 1, 0, settings.reference, settings.filter_order, False, settings.steps
    )


def grid_points(settings: ContrastSettings) -> dict[str, Point]:
    """By a name that depends only on the point. The study's own settings come first."""
    grid = vars(settings.sensitivity) | {"cleaning": map(Steps.of, settings.sensitivity.cleaning)}
    levels = [[own, *grid[choice]] for choice, own in vars(own_point(settings)).items()]
    points = {}
    for point in (Point(*values) for values in product(*levels)):
        if point.length == 1:
            point = replace(point, position=0)
        points[hashlib.sha256(json.dumps(point.labels).encode()).hexdigest()[:10]] = point
    return points


def reanalyses(settings: ContrastSettings) -> dict[str, AtPoint | RandomPhases]:
    """Those of the sensitivity grid, of the two halves and of the surrogates."""
    orders, own = tuple(settings.sensitivity.orders), own_point(settings)
    if settings.epochs == 1:
        first, second = (AtPoint(replace(own, length=0.5, position=end)) for end in (0, 1))
    else:
        first, second = (AtPoint(own, half=half) for half in (0, 1))
    return {
        **{name: AtPoint(point, orders) for name, point in grid_points(settings).items()},
        "first": first,
        "second": second,
        **{kind: RandomPhases(kind, settings.surrogate_repeats) for kind in SURROGATES},
    }


def other_cleanings(settings: ContrastSettings) -> dict[str, Steps | None]:
    """The grid's ways to clean beside the study's own, by a name that fits a path."""
    ways = {point.cleaning for point in grid_points(settings).values()} - {settings.steps}
    return {cleaning_name(steps): steps for steps in ways}


def cleaning_name(steps: Steps | None) -> str:
    return re.sub(r"\W+", "_", _label(steps))


def _label(level: object) -> str:
    match level:
        case bool():
            return "yes" if level else "no"
        case int() | float():
            return f"{level:g}"
        case list():
            return " + ".join(level)
    return str(level or "none")
