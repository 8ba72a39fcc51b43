"""The reanalyses that the robustness checks need: the sensitivity grid, halves and surrogates."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import product

from eeginfo.recordings.cleaning_settings import CleaningSettings
from eeginfo.recordings.source import Source
from eeginfo.studies.contrast.settings import ContrastSettings


@dataclass(frozen=True)
class Point:
    """One combination of analysis choices in the sensitivity grid.

    `length` is the share of each segment to use. `position` is 0 for its start, and 1 for its end.
    """

    resample: float | None
    length: float
    position: float
    reference: str | list[str] | None
    filter_order: int
    normal_transform: bool
    cleaning: CleaningSettings | None

    @property
    def labels(self) -> dict[str, str]:
        return {choice: _label(level) for choice, level in vars(self).items()}


@dataclass(frozen=True)
class GridAnalysis:
    """A reanalysis with the choices of one grid point.

    Measures with a VAR order are also run at each of `orders`. `half` takes only the earlier (0) or
    the later (1) half of each recording's epochs.
    """

    point: Point
    orders: tuple[int, ...] = ()
    half: int | None = None


@dataclass(frozen=True)
class SurrogateAnalysis:
    """A reanalysis of surrogates, whose random phases are shared by the channels or independent."""

    kind: str
    repeats: int


CHOICES = tuple(field.name for field in fields(Point))
SURROGATES = ("shared", "independent")


def study_point(settings: ContrastSettings) -> Point:
    """Return the grid point of the study's main analysis."""
    return Point(
        resample=settings.resample,
        length=1,
        position=0,
        reference=settings.reference,
        filter_order=settings.filter_order,
        normal_transform=False,
        cleaning=settings.steps,
    )


def grid_points(settings: ContrastSettings) -> dict[str, Point]:
    """Return every combination of choices, by a hash of its labels. The study's comes first."""
    grid = vars(settings.sensitivity) | {
        "cleaning": map(CleaningSettings.of, settings.sensitivity.cleaning)
    }
    levels = [[level, *grid[choice]] for choice, level in vars(study_point(settings)).items()]
    points = {}
    for point in (Point(*values) for values in product(*levels)):
        if point.length == 1:
            point = replace(point, position=0)
        points[hashlib.sha256(json.dumps(point.labels).encode()).hexdigest()[:10]] = point
    return points


def reanalyses(settings: ContrastSettings) -> dict[str, GridAnalysis | SurrogateAnalysis]:
    """Return, by name, the reanalyses of the sensitivity grid, the halves and the surrogates."""
    orders = tuple(settings.sensitivity.orders)
    study = study_point(settings)
    if settings.epochs == 1:
        first, second = (GridAnalysis(replace(study, length=0.5, position=end)) for end in (0, 1))
    else:
        first, second = (GridAnalysis(study, half=half) for half in (0, 1))
    return {
        **{name: GridAnalysis(point, orders) for name, point in grid_points(settings).items()},
        "first": first,
        "second": second,
        **{kind: SurrogateAnalysis(kind, settings.surrogate_repeats) for kind in SURROGATES},
    }


def other_cleanings(settings: ContrastSettings) -> dict[str, CleaningSettings | None]:
    """Return the grid's cleaning settings other than the study's, by a name fit for a folder."""
    ways = {point.cleaning for point in grid_points(settings).values()} - {settings.steps}
    return {cleaning_name(steps): steps for steps in ways}


def sources_for_cleaning(
    sources: Sequence[Source], study: CleaningSettings | None, other: CleaningSettings | None
) -> list[Source]:
    """Return the sources without the decisions that another cleaning's ICA would misread.

    With other bad channels it has other components, so a number without a map names none of them.
    """
    if study and other and study.bad_channels == other.bad_channels:
        return list(sources)
    return [
        replace(
            source,
            decisions=tuple(
                row for row in source.decisions if row.kind != "component" or row.component_map
            ),
        )
        for source in sources
    ]


def cleaning_name(steps: CleaningSettings | None) -> str:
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
