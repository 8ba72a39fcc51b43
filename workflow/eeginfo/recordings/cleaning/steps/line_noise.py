"""Notch out mains, its harmonics and other steady spectral lines, and warn of those that stay."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypedDict

from eeginfo.arrays import Floats
from eeginfo.core.names import join_and
from eeginfo.core.notices import Notice
from eeginfo.errors import shorten
from eeginfo.recordings.cleaning.spectral_lines import (
    NOTCH_WIDTH_HZ,
    RHYTHMS_BELOW_HZ,
    Line,
    find_mains,
    find_steady_lines,
    notch_filter,
)
from eeginfo.recordings.cleaning.step import Fit, FitData, count_subjects
from eeginfo.recordings.cleaning.stretches import Stretch

if TYPE_CHECKING:
    import pandas as pd

    from eeginfo.recordings.cleaning.applying import Cleaned

NAME = "mains"
COLUMNS = {"mains": None, "lines": ""}
CHANGES_SAMPLES = True


class Parameters(TypedDict):
    """The notches in Hz. The strongest mains frequency comes first, if there is one."""

    frequencies: list[float]


def fit(setting: bool | float, data: FitData) -> Fit:
    """`setting` is True to search for lines, or the mains frequency if the user knows it."""
    frequencies = _lines_to_remove(data, known_mains=None if setting is True else setting)
    cleaned = data.cleaned(Parameters(frequencies=frequencies))
    remaining = []
    if not cleaned.is_empty:
        remaining = find_steady_lines(cleaned.stretches)
        if residues := _notch_residues(remaining, frequencies, _highest_notch(cleaned.stretches)):
            frequencies = frequencies + residues
            cleaned = data.cleaned(Parameters(frequencies=frequencies))
            remaining = find_steady_lines(cleaned.stretches)

    notes = []
    if remaining:
        hertz = join_and(f"{line.hertz:g}" for line in remaining[:5])
        fix = "unless it is the brain's, set `notch`, or a `passband` without it"
        notes.append(Notice("line_left", f"a steady line at {hertz} Hz is not removed", fix))
    cells = {
        "mains": frequencies[0] if frequencies else None,
        "lines": ", ".join(f"{hertz:g}" for hertz in sorted(set(frequencies))),
    }
    return Fit(Parameters(frequencies=frequencies), cells, notes=notes)


def apply(parameters: Parameters, signal: Cleaned) -> Cleaned:
    frequencies = parameters["frequencies"]

    def notch(final: Cleaned, _: Floats, cleaned: Floats) -> Floats:
        return notch_filter(cleaned, final.sfreq, frequencies)

    return replace(
        signal, filters=(*signal.filters, notch), notched=(*signal.notched, *frequencies)
    )


def describe(setting: bool | float, table: pd.DataFrame) -> str:
    subjects = table.drop_duplicates("subject")
    has_lines = subjects["mains"].notna()
    if not has_lines.any():
        return "no mains was found"
    lines = {float(line) for cell in subjects["lines"] for line in cell.split(", ") if line}
    hertz = shorten([f"{line:g}" for line in sorted(lines)], 8)
    return f"steady lines at {hertz} Hz were notched out in {count_subjects(has_lines)}"


def _lines_to_remove(data: FitData, known_mains: float | None) -> list[float]:
    """Return mains and its harmonics, followed by other steady lines unless mains is known.

    Those other lines must show in every condition, or they could be a response to a stimulus.
    """
    # A line in a few channels is missed among many, but matters if those few are the chosen ones.
    chosen = [key for key in data.sample.chosen if key in data.channels]
    channel_sets = [data.sample.stretches(data.channels)]
    if chosen and chosen != data.channels:
        channel_sets.append(data.sample.stretches(chosen))

    mains = [find_mains(stretches, known_mains) for stretches in channel_sets]
    mains.sort(key=len, reverse=True)
    frequencies = list(dict.fromkeys(hertz for series in mains for hertz in series))
    if known_mains:
        return frequencies
    highest = _highest_notch(channel_sets[0])
    for stretches in channel_sets:
        for line in find_steady_lines(stretches):
            is_new = all(abs(line.hertz - hertz) > NOTCH_WIDTH_HZ / 3 for hertz in frequencies)
            if is_new and line.in_every_condition and RHYTHMS_BELOW_HZ <= line.hertz < highest:
                frequencies.append(line.hertz)
    return frequencies


def _notch_residues(lines: Sequence[Line], notched: Sequence[float], highest: float) -> list[float]:
    """Return the lines that survive beside a notch, such as a strong line off its centre."""
    return [
        line.hertz
        for line in lines
        if line.hertz < highest
        and any(abs(line.hertz - hertz) < NOTCH_WIDTH_HZ for hertz in notched)
    ]


def _highest_notch(stretches: Sequence[Stretch]) -> float:
    """Return the limit for notches: 1 Hz below the lowest Nyquist frequency."""
    return min(stretch.sfreq for stretch in stretches) / 2 - 1
