"""Describe the ICA components of a recording's cleaning, and give their courses in an epoch."""

from dataclasses import replace

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.cleaning.applying import with_cleaning
from eeginfo.recordings.cleaning.channels import keys_of
from eeginfo.recordings.cleaning.components import Ica, marks_in, removed_from
from eeginfo.recordings.cleaning.ica_fit import BAND_HZ
from eeginfo.recordings.cleaning.record import Cleaning
from eeginfo.recordings.cleaning.steps.ica import NAME
from eeginfo.recordings.cleaning.stretches import bandpass
from eeginfo.report.review.channels import locate
from eeginfo.report.review.data import Component
from eeginfo.report.review.packing import Packed
from eeginfo.report.review.signals import Cut, Signals
from eeginfo.report.review.traces import pack_traces

# A course is drawn about 200 pixels wide.
COURSE_POINTS = 400


def ica_of(cleaning: Cleaning | None) -> Ica | None:
    return cleaning.parameters.get(NAME) if cleaning else None


def list_components(signals: Signals, ica: Ica) -> list[Component]:
    path = signals.selection.path
    marks, removed = marks_in(ica, path), removed_from(ica, path)
    rows = [ica["targets"].index(key) for key in ica["channels"]]
    listed = []
    for number, component in enumerate(ica["components"]):
        pattern, mark = np.array(component["pattern"])[rows], marks.get(number)
        listed.append(
            Component(
                number=number,
                label=component["label"],
                probability=component["probability"],
                is_excluded=number in removed,
                is_manual=bool(mark),
                reason=mark["reason"] if mark else "",
                weights=(pattern - pattern.mean()).round(3).tolist(),
                frequencies=ica["frequencies"],
                power=component["power"],
                component=mark["component"] if mark else number,
                component_map=mark["component_map"] if mark else component["map"],
            )
        )
    return listed


def component_positions(signals: Signals, ica: Ica) -> list[list[float] | None]:
    """Return where the ICA's channels lie on the head. They may be more than the page shows."""
    return locate(signals.selection, _indices(signals, ica))


def unmixing_of(signals: Signals, cleaning: Cleaning) -> Floats:
    """Return the file's channels x components, with the repair of its bad channels."""
    others = dict(cleaning.parameters)
    ica = others.pop(NAME)
    repair = with_cleaning(signals.selection, replace(cleaning, parameters=others)).spatial_filter
    weights = np.array([component["weights"] for component in ica["components"]])
    return repair[:, _indices(signals, ica)] @ weights.T


def pack_courses(signals: Signals, unmixing: Floats, cut: Cut) -> Packed | None:
    """Return the components' courses in the band of the fit, or None if a channel has NaN."""
    used = np.flatnonzero(unmixing.any(axis=1)).tolist()
    x = signals.selection.read_channels(used, cut.first, cut.stop)
    if len(x) < 2 or not np.isfinite(x).all():
        return None
    courses = bandpass(x @ unmixing[used], signals.recording.sfreq, *BAND_HZ)
    return pack_traces(courses, COURSE_POINTS)


def _indices(signals: Signals, ica: Ica) -> list[int]:
    return list(map(keys_of(signals.selection).index, ica["channels"]))
