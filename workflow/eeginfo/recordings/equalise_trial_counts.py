"""Give a subject's conditions equal numbers of trials, since an average's noise depends on them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.report import AVERAGES, SURPLUS, Report

# In seconds, so that trials in different files are never nearest.
BETWEEN_FILES = 1e6


def equalise_trial_counts(reports: Sequence[Report]) -> list[Report]:
    """Of one subject. Each condition keeps the trials nearest in time to those of the rarest."""
    trials: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for file, report in enumerate(reports):
        if not report.problems and report.stored != AVERAGES:
            kept = (index for index, reason in enumerate(report.reasons) if not reason)
            trials[report.condition] += [(file, index) for index in kept]
    conditions = [own for own in trials.values() if own]
    if not conditions:
        return list(reports)
    rarest, reasons = min(conditions, key=len), [list(report.reasons) for report in reports]
    for own in conditions:
        nearest = set(_nearest(*_times(reports, rarest, own)))
        for place, (file, index) in enumerate(own):
            reasons[file][index] = "" if place in nearest else SURPLUS
    return [
        replace(report, reasons=own, windows=own.count("")) if own else report
        for report, own in zip(reports, reasons, strict=True)
    ]


def _times(reports: Sequence[Report], *conditions: list[tuple[int, int]]) -> list[Floats]:
    """Conditions in files of their own are set side by side, file by file."""
    paths = [list(dict.fromkeys(reports[file].path for file, _ in own)) for own in conditions]
    if not set(paths[0]).isdisjoint(paths[1]):
        paths = [list(dict.fromkeys(paths[0] + paths[1]))] * 2
    return [
        np.array(
            [BETWEEN_FILES * order.index(reports[f].path) + reports[f].starts[n] for f, n in own]
        )
        for order, own in zip(paths, conditions, strict=True)
    ]


def _nearest(few: Floats, many: Floats) -> list[int]:
    """A partner among `many` for each of the `few`, with the least summed distance.

    Such pairs never cross, so it is enough to choose how many are skipped before each.
    """
    few, order = np.sort(few), np.argsort(many)
    spare, ordered = len(many) - len(few), many[order]
    totals = np.empty((len(few), spare + 1))
    for place, time in enumerate(few):
        before = np.minimum.accumulate(totals[place - 1]) if place else 0
        totals[place] = before + np.abs(ordered[place : place + spare + 1] - time)
    partners = []
    for place in reversed(range(len(few))):
        spare = int(totals[place, : spare + 1].argmin())
        partners.append(int(order[place + spare]))
    return partners
