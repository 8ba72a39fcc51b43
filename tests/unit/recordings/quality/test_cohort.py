"""Which recordings are dropped when the cohort is checked as a whole."""

import pytest

from eeginfo.recordings.quality.cohort import CohortRules, check_cohort
from eeginfo.recordings.report import Report


@pytest.mark.parametrize(
    ("needs_all_conditions", "kept"), [(False, "ax ay az bx by"), (True, "ax ay az")]
)
def test_an_odd_montage_drops_its_recording_or_the_subject_if_all_are_needed(
    needs_all_conditions, kept
):
    reports = [
        Report(s, c, s + c, channels=["Cz", "Pz" if s + c == "bz" else "Fz"], windows=1, sfreq=1)
        for s in "ab"
        for c in "xyz"
    ]
    good, bad = check_cohort(reports, CohortRules(True, tuple("xyz"), needs_all_conditions))
    assert ([r.path for r in good], [r.path for r in bad]) == (kept.split(), ["bz"])
