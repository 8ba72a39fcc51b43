"""Rejected epochs are counted by their kind, and not by the wording of their reasons."""

import pytest

from eeginfo.recordings.epoching.cutter import Rejection
from eeginfo.recordings.quality.attrition import count_kept_data
from eeginfo.recordings.report import Report


@pytest.mark.parametrize(
    ("channels", "commonest"), [(["T7", "T8", "Fz"], "muscle"), (["T7", "T7", "Fz"], "muscle (T7)")]
)
def test_the_commonest_rejection_names_a_channel_only_if_it_causes_most(channels, commonest):
    rejections = [Rejection(0, "muscle", channel) for channel in channels]
    rejections += [Rejection(0, "muscle (a kind of its own)")]
    report = Report(
        "s",
        "rest",
        "s.edf",
        reasons=[rejection.reason for rejection in rejections],
        rejection_kinds={rejection.reason: rejection.kind for rejection in rejections},
    )
    assert count_kept_data([report], set(), {})[0].reason == commonest
