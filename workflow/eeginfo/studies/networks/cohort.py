"""The networks study's participants, and its requirements on their recordings."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

from eeginfo.recordings.quality.cohort import CohortRules
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import ONLY_CONDITION

# The least that the spectral measures take, which is three of their default windows.
LEAST_SECONDS = {"coherence": 6, "dwpli": 6}
# wSMI's low-pass lies at the sampling rate divided by this, or lower.
WSMI_PATTERN_SAMPLES = 3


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

    `bands` maps each band of the graphs to its edges. `measures` names the built-in measures of
    pairs among the methods, some of which need more.
    """

    bands: dict[str, list[float]] = field(default_factory=dict)
    measures: tuple[str, ...] = ()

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
        problems = problems or self._design_problems(staying)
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
        return problems + self._measure_problems(staying)

    def _measure_problems(self, staying: Sequence[Report]) -> list[str]:
        """Report the measures that would fail on these segments, before any graph is built."""
        usable = [report for report in staying if not report.problems]
        seconds = min((report.samples / report.sfreq for report in usable), default=math.inf)
        problems = [
            f"{name} needs {least} s, and a segment has only {seconds:.3g} s. Raise "
            "`networks.samples`, or leave the method out."
            for name, least in LEAST_SECONDS.items()
            if name in self.measures and seconds < least
        ]
        top = min((report.sfreq for report in usable), default=math.inf) / WSMI_PATTERN_SAMPLES
        return problems + [
            f"wsmi sees only frequencies up to a third of the sampling rate, {top:.3g} Hz. Leave "
            f"the band {band} out of `networks.bands`, or leave the method out."
            for band, (_, high) in self.bands.items()
            if "wsmi" in self.measures and high > top
        ]

    def _design_problems(self, staying: Sequence[Report]) -> list[str]:
        """Report a cohort in which the groups, or else the conditions, cannot be compared."""
        recorded = [
            {report.subject for report in staying if report.condition == name}
            for name in self.conditions
        ]
        if not recorded:
            return []
        if groups := set(self.groups.values()):
            sizes = [Counter(self.groups[subject] for subject in each) for each in recorded]
            if any(all(size[group] > 1 for group in groups) for size in sizes):
                return []
            return [
                "in no condition does every group have two subjects, so the groups cannot be "
                "compared. Choose other `networks.groups`, or [] to compare only the conditions."
            ]
        if any(len(first & second) > 1 for first, second in combinations(recorded, 2)):
            return []
        return [
            "under two subjects have recordings of the same two conditions, so these cannot be "
            "compared. If different people were recorded in each, name them in the column 'group', "
            "and leave `networks.conditions` unset."
        ]
