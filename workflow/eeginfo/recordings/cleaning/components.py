"""The record of a fitted ICA, and which of its components are removed from each file."""

from collections.abc import Iterable, Sequence
from string import ascii_lowercase, ascii_uppercase
from typing import TypedDict

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.decisions import DROP, Decision

EYE = "eye"
# Not line noise: under strong mains, components with much brain in them get that label, and a
# notch removes the line at no cost in rank.
ARTEFACTS = (EYE, "muscle", "heart", "channel noise")
MIN_PROBABILITY = 0.8

# A map is written with one character for each channel: its weight from -25 to 25, or `NO_WEIGHT`.
# The prefix keeps a spreadsheet from reading it as a number.
MAP_PREFIX, NO_WEIGHT = "map", "_"
LEVELS = ascii_uppercase[24::-1] + "0" + ascii_lowercase[:25]
# A written map names the component with which it correlates by this much, unless the misfit of
# another is less than `MIN_MISFIT_RATIO` times as large.
MIN_CORRELATION, MIN_MISFIT_RATIO = 0.95, 3


class Component(TypedDict):
    """One component. Its number is its place in the list, by falling variance as in MNE.

    `weights` on `Ica.channels` give its course, and `pattern` is what a unit of that adds to each
    of `Ica.targets`. `map` is the pattern as a decision states it. `power` is in dB.
    """

    label: str
    probability: float
    weights: list[float]
    pattern: list[float]
    map: str
    power: list[float]


class Mark(TypedDict):
    """A decision that holds for the component `number`. The rest is as its row has it."""

    number: int
    action: str
    reason: str
    component: int | None
    component_map: str


class Ica(TypedDict):
    """The parameters of the step `ica`.

    Attributes:
        channels: The keys of the channels that it was fitted on.
        targets: The keys of all good channels, from which components are subtracted.
        empty: The directions x `channels` in which the files hold only rounding error.
        frequencies: Those of each component's `power`.
        marks: Those of each file, by its path.
        unmatched: The number and the map of each decision that names no component.
    """

    channels: list[str]
    targets: list[str]
    empty: list[list[float]]
    frequencies: list[float]
    components: list[Component]
    marks: dict[str, list[Mark]]
    unmatched: list[list[int | str | None]]


def marks_in(ica: Ica, path: str) -> dict[int, Mark]:
    return {mark["number"]: mark for mark in ica["marks"].get(path, [])}


def removed_from(ica: Ica, path: str) -> list[int]:
    """Return the numbers of the components that are removed from this file."""
    marks = marks_in(ica, path)
    return [
        number
        for number, component in enumerate(ica["components"])
        if (marks[number]["action"] == DROP if number in marks else is_artefact(component))
    ]


def is_artefact(component: Component) -> bool:
    return component["label"] in ARTEFACTS and component["probability"] >= MIN_PROBABILITY


def as_marks(rows: Iterable[Decision], components: Sequence[Component]) -> list[Mark]:
    """Return the marks that one file's decisions make. Its own row beats its subject's."""
    chosen: dict[int, Decision] = {}
    for row in sorted(rows, key=lambda row: bool(row.path)):
        number = find_component(row, components)
        if number is None:
            continue
        earlier = chosen.get(number)
        if earlier and earlier.path == row.path and earlier.action != row.action:
            cause = (
                f"`decisions` {earlier.action}s {earlier.scope} and {row.action}s {row.scope}, "
                f"but both rows name what is component {number} in this ICA."
            )
            raise InputError(Problem("contradiction", cause, "Delete one of the two rows."))
        chosen[number] = row
    return [
        Mark(
            number=number,
            action=row.action,
            reason=row.reason,
            component=row.component,
            component_map=row.component_map,
        )
        for number, row in chosen.items()
    ]


def find_component(row: Decision, components: Sequence[Component]) -> int | None:
    """Return the number of the component that a decision names, or None if none is plainly it.

    Numbers change with whatever the ICA is fitted on, so a row that has a map goes by that.
    """
    if not row.component_map:
        return row.component if row.component in range(len(components)) else None
    maps = [component["map"] for component in components]
    if row.component_map in maps:
        return maps.index(row.component_map)
    wanted, fitted = _read_map(row.component_map), np.array(list(map(_read_map, maps)))
    if len(wanted) != fitted.shape[1]:
        return None
    shared = np.isfinite(wanted + fitted[0])
    # What is left of a map without its strongest channels could resemble any other.
    if np.sum(wanted[shared] ** 2) <= np.nansum(wanted**2) / 2:
        return None
    with np.errstate(divide="ignore", invalid="ignore"):
        correlations = np.corrcoef(wanted[shared], fitted[:, shared])[0, 1:]
    misfits = 1 - np.abs(np.nan_to_num(correlations))
    best, second = np.sort(misfits)[:2]
    is_plain = best <= 1 - MIN_CORRELATION and second >= MIN_MISFIT_RATIO * best
    return int(misfits.argmin()) if is_plain else None


def write_map(pattern: Floats) -> str:
    """Return a pattern, which is NaN at the channels outside the ICA, as a word."""
    centred, top = pattern - np.nanmean(pattern), len(LEVELS) // 2
    levels = np.round(top * centred / np.nanmax(np.abs(centred)))
    return MAP_PREFIX + "".join(NO_WEIGHT if np.isnan(n) else LEVELS[int(n) + top] for n in levels)


def _read_map(word: str) -> Floats:
    letters, top = word.removeprefix(MAP_PREFIX), len(LEVELS) // 2
    return np.array([LEVELS.index(each) - top if each in LEVELS else np.nan for each in letters])
