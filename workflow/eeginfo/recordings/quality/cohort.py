"""Checks that need every recording of a study at once."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from eeginfo.errors import InputError, Problem, as_problems, shorten
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.report import Report

# A subject and a condition.
Cell = tuple[str, str]
SKIP_HINT = "To go on without these recordings, set `on_bad_recording: skip`."


@dataclass(frozen=True)
class CohortRules:
    """A subject's segments of the `conditions` must not overlap.

    With `needs_all`, a subject needs a good recording of each.
    `rate_setting` is the user's name for the rate to resample to, for messages.
    """

    skip: bool = False
    conditions: tuple[str, ...] = ()
    needs_all: bool = True
    same_channels: bool = True
    rate_setting: str = "resample"

    def further_problems(
        self, readable: Sequence[Report], staying: Sequence[Report]
    ) -> Sequence[Problem | str]:
        """A study's own demands on the recordings that opened, and on those not dropped."""
        return []


def check_cohort(
    reports: Sequence[Report], rules: CohortRules
) -> tuple[list[Report], list[Report]]:
    """The recordings to analyse and those dropped. Without `skip`, one error lists all bad ones."""
    unflagged = reports
    if rules.same_channels:
        reports = _flag_odd_channels(reports, lambda own: own.channels + own.dropped)
    elif rules.conditions:
        reports = [
            report
            for _, own in groupby(reports, lambda report: report.subject)
            for report in _flag_odd_channels(list(own), lambda own: own.channels)
        ]
    if rules.conditions:
        needed = rules.conditions if rules.needs_all else ()
        reports = _flag_shared_stretches(_flag_unpaired(reports, needed))
    readable = [report for report in reports if report.channels]
    bad = [report for report in reports if report.problems]
    lost = _lost(unflagged, reports, rules)
    kept = [
        r for r in reports if r.windows and not r.problems and (r.subject, r.condition) not in lost
    ]

    problems = _mixed_rates(kept if rules.skip else readable, rules.rate_setting)
    drops = rules.skip and bool(kept)
    if bad and not drops:
        problems += _with_their_files(bad)
        if kept:
            problems[-1] = replace(problems[-1], hint=SKIP_HINT)
    problems += as_problems(rules.further_problems(readable, kept if drops else reports))
    if problems:
        raise InputError(problems)
    return kept, bad


def _lost(before: Sequence[Report], after: Sequence[Report], rules: CohortRules) -> set[Cell]:
    """A bad file costs only itself while another serves its condition.

    What is flagged here costs the condition, since the file's epochs are already pooled. With
    `needs_all`, a lost condition costs the subject.
    """
    if not rules.conditions:
        return set()
    pairs = zip(before, after, strict=True)
    lost = {(new.subject, new.condition) for old, new in pairs if new.problems and not old.problems}
    if not rules.needs_all:
        return lost
    served = {(r.subject, r.condition) for r in after if r.windows and not r.problems} - lost
    wanted = {(report.subject, condition) for report in after for condition in rules.conditions}
    subjects = {subject for subject, _ in wanted - served}
    return {cell for cell in wanted if cell[0] in subjects}


def _with_their_files(bad: Sequence[Report]) -> list[Problem]:
    """Return each distinct problem once, with all the files that have it."""
    files: dict[Problem, dict[str, None]] = defaultdict(dict)
    for report in bad:
        for problem in report.problems:
            files[problem][report.path] = None
    return [replace(problem, files=tuple(paths)) for problem, paths in files.items()]


def _mixed_rates(reports: Sequence[Report], setting: str) -> list[Problem]:
    files_by_rate = defaultdict(set)
    for report in reports:
        files_by_rate[f"{report.sfreq:g}"].add(report.path)
    if len(files_by_rate) < 2:
        return []
    rates = "; ".join(f"{rate} Hz in {shorten(sorted(own))}" for rate, own in files_by_rate.items())
    return [
        Problem(
            "rates_differ",
            f"the recordings have different sampling rates ({rates}), and the measures depend on "
            "the rate.",
            f"Set `{setting}: {min(files_by_rate, key=float)}`.",
        )
    ]


def _flag_odd_channels(
    reports: Sequence[Report], channels_of: Callable[[Report], list[str]]
) -> list[Report]:
    montages = [frozenset(map(channel_key, channels_of(report))) for report in reports]
    counts = Counter(filter(None, montages))
    usual = max(counts, key=lambda montage: (counts[montage], len(montage)), default=frozenset())
    flagged = []
    for report, montage in zip(reports, montages, strict=True):
        if montage and montage != usual:
            problem = Problem(
                "channels_differ",
                "its channels differ from those of most recordings in "
                f"{shorten(sorted(montage ^ usual), 12)}.",
                "List the shared ones in `channels`, or the others in `exclude_channels`.",
            )
            report = replace(report, problems=[*report.problems, problem])
        flagged.append(report)
    return flagged


def _flag_unpaired(reports: Sequence[Report], conditions: Sequence[str]) -> list[Report]:
    recorded = {(report.subject, report.condition) for report in reports}
    flagged = []
    for report in reports:
        problems = [
            Problem(f"no_recording: {condition}", f"the subject has no recording of {condition}.")
            for condition in conditions
            if (report.subject, condition) not in recorded
        ]
        flagged.append(replace(report, problems=report.problems + problems))
    return flagged


def _flag_shared_stretches(reports: Sequence[Report]) -> list[Report]:
    earlier: dict[tuple[str, str], list[Report]] = defaultdict(list)
    flagged = []
    for report in reports:
        if report.windows and not report.problems:
            others = earlier[report.subject, report.path]
            shared = [other.condition for other in others if _overlap(report, other)]
            others.append(report)
            if shared:
                whose = "two of its rows" if shared[0] == report.condition else "two conditions"
                problem = Problem(
                    "segments_overlap",
                    f"the segments of {whose} overlap.",
                    "Correct `start` or the annotations, or lower `samples`.",
                )
                report = replace(report, problems=[problem])
        flagged.append(report)
    return flagged


def _overlap(one: Report, other: Report) -> bool:
    """The epochs of one report never overlap each other. Trials may, but not start together."""
    if one.span:
        return not set(one.kept_starts).isdisjoint(other.kept_starts)
    starts = sorted(one.kept_starts + other.kept_starts)
    return any(b - a < (one.samples - 0.5) / one.sfreq for a, b in pairwise(starts))
