"""What a design demands of the recordings that are left."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from eeginfo.recordings.checking.cohort import CohortRules
from eeginfo.recordings.report import Report

# A row's cells by column: a number, a name, or None where the cell is empty.
Traits = dict[str, float | str | None]


@dataclass(frozen=True)
class DesignRules(CohortRules):
    """`groups` has each subject's group."""

    groups: dict[str, str] = field(default_factory=dict)

    def further_problems(self, readable: Sequence[Report], staying: Sequence[Report]) -> list[str]:
        conditions = {report.condition for report in staying}
        groups = {self.groups.get(report.subject) for report in staying}
        emptied = [("conditions", name) for name in self.conditions if name not in conditions]
        emptied += [("groups", name) for name in sorted(set(self.groups.values()) - groups)]
        return [
            f"no good recording is left of '{name}'. Repair them (`eeginfo check` names their "
            f"faults), or leave it out of `contrast.{key}`."
            for key, name in emptied
        ]
