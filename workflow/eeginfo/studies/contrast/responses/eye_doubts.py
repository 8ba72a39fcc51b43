"""Doubts on the time windows in which the sides differ in their blinks or saccades."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from eeginfo.inference.adjusted import Mask
from eeginfo.inference.comparison import Comparison
from eeginfo.inference.confounds.eye_indices import ACTIVITY_INDICES
from eeginfo.inference.confounds.flags import IndexTest, index_tests
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import CELL
from eeginfo.inference.doubts import Doubt
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.verdicts.judge import Judge

# In seconds. The flanks of a blink shift an average before they show in single trials.
MARGIN = 0.1
# A stronger high-pass spreads a blink over the whole trial, with the opposite sign.
MILD_HIGHPASS_HZ = 0.3


def eye_courses_table(reports: Iterable[Report]) -> pd.DataFrame:
    """Return the `locked_` indices of each file at each time from the event."""
    courses = [
        pd.DataFrame(report.eye_course).assign(subject=report.subject, condition=report.condition)
        for report in reports
        if report.eye_course and report.has_usable_epochs
    ]
    return pd.concat(courses) if courses else pd.DataFrame(columns=[*CELL, "time"])


def eye_doubts_over_time(
    dataset: Dataset, judge: Judge, courses: pd.DataFrame, seconds: float
) -> dict[Comparison, list[list[Doubt]]]:
    """Return the doubts on each feature of a dataset of windows that last `seconds`.

    Eye activity that follows the event concerns the windows near its time. Activity at any time
    concerns every window of a nonlinear measure, since the windows are not measured again.
    """
    design, layout, confounds = dataset.design, judge.layout, judge.confounds
    overall = [test for test in index_tests(confounds, design) if test.index in ACTIVITY_INDICES]
    measures, times = map(dataset.features.get_level_values, ["measure", "time"])
    doubts: dict[Comparison, list[list[Doubt]]] = {
        comparison: [[] for _ in measures] for comparison in design.comparisons
    }

    def add(test: IndexTest, concerned: Mask) -> None:
        for feature in np.flatnonzero(concerned):
            if test.doubt and test.doubt not in (listed := doubts[test.comparison][feature]):
                listed.append(test.doubt)

    is_spread = (judge.verdict_settings.highpass or 0) > MILD_HIGHPASS_HZ
    for centre in times.unique():
        distances = (courses["time"].astype(float) - centre).abs().round(9)
        for test in index_tests(courses[distances <= round(seconds / 2 + MARGIN, 9)], design):
            add(test, (times == centre) | (is_spread & measures.isin(layout.on_average)))
    for test in overall:
        add(test, measures.isin(test.index.measures(layout)))
    return doubts
