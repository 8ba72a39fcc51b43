"""What a design demands of the recordings that are left."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from eeginfo.recordings.quality.cohort import CohortRules
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import MIN_SAMPLES


@dataclass(frozen=True)
class ContrastRules(CohortRules):
    """`groups` has each subject's group. `window` is that of the time courses, in seconds."""

    groups: dict[str, str] = field(default_factory=dict)
    window: float | None = None

    def further_problems(self, readable: Sequence[Report], staying: Sequence[Report]) -> list[str]:
        conditions = {report.condition for report in staying}
        groups = {self.groups.get(report.subject) for report in staying}
        emptied = [("conditions", name) for name in self.conditions if name not in conditions]
        emptied += [("groups", name) for name in sorted(set(self.groups.values()) - groups)]
        return self._window_problems(staying) + [
            f"no good recording is left of '{name}'. Repair them (`eeginfo check` names their "
            f"faults), or leave it out of `contrast.{key}`."
            for key, name in emptied
        ]

    def _window_problems(self, reports: Sequence[Report]) -> list[str]:
        if not (self.window and (opened := [report for report in reports if report.channels])):
            return []
        least = MIN_SAMPLES / max(report.sfreq for report in opened)
        most = max(report.seconds for report in opened)
        if least <= self.window <= most:
            return []
        return [
            f"contrast.time_course.seconds: no file has a window of {self.window:g} s. It takes at "
            f"least {least:g} s, or {MIN_SAMPLES} samples, and the longest file has {most:g} s."
        ]
