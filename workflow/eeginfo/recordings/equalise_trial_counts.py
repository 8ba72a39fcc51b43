"""Give a subject's conditions equal trial counts, on which the noise of an average depends."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.report import AVERAGES, SURPLUS, Report

# So long that a trial is matched within its own file wherever that is possible.
SECONDS_BETWEEN_FILES = 1e6


class _Trial(NamedTuple):
    """A trial's position: `reports[report].starts[epoch]` is its start."""

    report: int
    epoch: int


def equalise_trial_counts(reports: Sequence[Report]) -> list[Report]:
    """Return one subject's reports, with the surplus trials of each condition marked `SURPLUS`.

    Each condition keeps the trials that are nearest in time to those of the rarest condition.
    """
    clean_trials: dict[str, list[_Trial]] = defaultdict(list)
    for index, report in enumerate(reports):
        if not report.problems and report.stored != AVERAGES:
            clean_trials[report.condition] += [
                _Trial(index, epoch) for epoch, reason in enumerate(report.reasons) if not reason
            ]
    by_condition = [trials for trials in clean_trials.values() if trials]
    if not by_condition:
        return list(reports)

    rarest = min(by_condition, key=len)
    new_reasons = [list(report.reasons) for report in reports]
    for trials in by_condition:
        matched = set(_match_nearest(*_on_common_timeline(reports, rarest, trials)))
        for index, trial in enumerate(trials):
            if index not in matched:
                new_reasons[trial.report][trial.epoch] = SURPLUS
    return [
        replace(report, reasons=reasons, windows=reasons.count("")) if reasons else report
        for report, reasons in zip(reports, new_reasons, strict=True)
    ]


def _on_common_timeline(
    reports: Sequence[Report], first: list[_Trial], second: list[_Trial]
) -> tuple[Floats, Floats]:
    """Return the times of two conditions' trials, with the files placed one after another.

    If the conditions share no file, the n-th file of one is aligned with the n-th of the other.
    """

    def paths_of(trials: list[_Trial]) -> list[str]:
        return list(dict.fromkeys(reports[trial.report].path for trial in trials))

    def times_of(trials: list[_Trial], paths: list[str]) -> Floats:
        positions = [paths.index(reports[trial.report].path) for trial in trials]
        starts = [reports[trial.report].starts[trial.epoch] for trial in trials]
        return SECONDS_BETWEEN_FILES * np.array(positions) + np.array(starts)

    first_paths, second_paths = paths_of(first), paths_of(second)
    if not set(first_paths).isdisjoint(second_paths):
        first_paths = second_paths = paths_of(first + second)
    return times_of(first, first_paths), times_of(second, second_paths)


def _match_nearest(few: Floats, many: Floats) -> list[int]:
    """Return the indices in `many` of the one-to-one match to `few` with the least total distance.

    There is an optimal match that keeps the order in time. So dynamic programming only has to
    choose how many of `many` are skipped before each of `few`.
    """
    few = np.sort(few)
    order = np.argsort(many)
    candidates = many[order]
    skips = len(many) - len(few)
    # costs[i, k] is the least total distance of few[: i + 1], if few[i] gets candidates[i + k].
    costs = np.empty((len(few), skips + 1))
    for i, time in enumerate(few):
        earlier_cost = np.minimum.accumulate(costs[i - 1]) if i else 0
        costs[i] = earlier_cost + np.abs(candidates[i : i + skips + 1] - time)
    matched = []
    for i in reversed(range(len(few))):
        skips = int(costs[i, : skips + 1].argmin())
        matched.append(int(order[i + skips]))
    return matched
