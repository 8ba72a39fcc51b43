"""Check that the usable recordings still allow the contrast's design."""

from collections.abc import Sequence
from dataclasses import dataclass

from eeginfo.recordings.quality.cohort import CohortRules
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import MIN_SAMPLES
from eeginfo.studies.contrast.conflicts import window_problems


@dataclass(frozen=True)
class ContrastRules(CohortRules):
    """The contrast's requirements of its cohort.

    Attributes:
        window: The length of the time courses' sliding window in seconds, if there is one.
        trial_window: The same for the sliding window within trials.
    """

    window: float | None = None
    trial_window: float | None = None

    def study_problems(self, readable: Sequence[Report], staying: Sequence[Report]) -> list[str]:
        """Report an impossible window, and conditions or groups that have no recording left."""
        conditions = {report.condition for report in staying}
        groups = {self.groups.get(report.subject) for report in staying}
        emptied = [("conditions", name) for name in self.conditions if name not in conditions]
        emptied += [("groups", name) for name in sorted(set(self.groups.values()) - groups)]
        windows = self._window_problems(staying) + self._trial_window_problems(staying)
        return windows + [
            f"no good recording is left of '{name}'. Repair them (`eeginfo check` names their "
            f"faults), or leave it out of `contrast.{key}`."
            for key, name in emptied
        ]

    def _trial_window_problems(self, reports: Sequence[Report]) -> list[str]:
        """Report a sliding window that is longer than the span that all trials share."""
        spans = [report.span for report in reports if report.span]
        if not self.trial_window or not spans:
            return []
        first, stop = max(span[0] for span in spans), min(span[1] for span in spans)
        sample = 1 / min(report.sfreq for report in reports if report.span)
        return window_problems(self.trial_window, first, stop, slack=sample / 2)

    def _window_problems(self, reports: Sequence[Report]) -> list[str]:
        """Report a sliding window that is too short or too long for every recording."""
        opened = [report for report in reports if report.channels]
        if not self.window or not opened:
            return []
        shortest = MIN_SAMPLES / max(report.sfreq for report in opened)
        longest = max(report.seconds for report in opened)
        if shortest <= self.window <= longest:
            return []
        return [
            f"contrast.time_course.seconds: no file has a window of {self.window:g} s. It takes at "
            f"least {shortest:g} s, or {MIN_SAMPLES} samples, and the longest file has "
            f"{longest:g} s."
        ]
