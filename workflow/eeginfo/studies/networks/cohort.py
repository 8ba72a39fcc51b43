"""The networks study's participants, and its requirements on their recordings."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from eeginfo.recordings.quality.cohort import CohortRules
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import ONLY_CONDITION


@dataclass(frozen=True)
class Participant:
    """A subject. `sex` is F, M, another word from the sheet, or empty."""

    subject: str
    group: str
    sex: str
    age: float | None


def cell_key(subject: str, condition: str) -> str:
    """Return a key for a subject in a condition. In hexadecimal, any name is safe in an .npz."""
    return f"{subject}\t{condition or ONLY_CONDITION}".encode().hex()


@dataclass(frozen=True)
class GroupRules(CohortRules):
    """Requires each condition, two subjects a group, two channels, and bands below Nyquist.

    `bands` maps each band of the graphs to its edges.
    """

    bands: dict[str, list[float]] = field(default_factory=dict)

    def study_problems(self, readable: Sequence[Report], staying: Sequence[Report]) -> list[str]:
        subjects = {report.subject for report in staying}
        sizes = Counter(self.groups.get(subject) for subject in subjects)
        problems = [
            f"without its bad recordings, the group '{group}' has under two subjects. Repair "
            "them, or leave the group out of `networks.groups`."
            for group in sorted(set(self.groups.values()))
            if sizes[group] < 2
        ]
        problems += [
            f"no good recording is left of '{name}'. Repair them (`eeginfo check` names their "
            "faults), or leave it out of `networks.conditions`."
            for name in self.conditions
            if not any(report.condition == name for report in staying)
        ]
        nyquist = min((report.sfreq / 2 for report in readable), default=math.inf)
        problems += [
            f"the band {band} ({low:g} to {high:g} Hz) reaches past the Nyquist frequency, "
            f"{nyquist:g} Hz. Leave it out of `networks.bands`."
            for band, (low, high) in self.bands.items()
            if high > nyquist
        ]
        if any(len(report.channels) < 2 for report in staying if not report.problems):
            problems.append(
                "a graph needs at least two channels. List more in `networks.channels`."
            )
        return problems
