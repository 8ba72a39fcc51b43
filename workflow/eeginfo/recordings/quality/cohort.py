"""Checks that need every recording of a study at once."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from eeginfo.errors import InputError, Problem, as_problems, shorten
from eeginfo.recordings.decisions import BY_DECISION
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.report import Cell, Report

SKIP_HINT = "To go on without these recordings, set `on_bad_recording: skip`."


@dataclass(frozen=True)
class CohortRules:
    """What a study requires of its recordings as a whole.

    Attributes:
        skip: Drop bad recordings instead of failing.
        conditions: The conditions that are compared. A subject's segments must then not overlap.
        needs_all_conditions: A subject needs a good recording of every condition.
        same_channels: All subjects need the same channels. Otherwise, with `conditions`, only each
            subject's own files do.
        rate_setting: The config key of the rate to resample to, for messages.
        groups: Each subject's group, if the study has any.
    """

    skip: bool = False
    conditions: tuple[str, ...] = ()
    needs_all_conditions: bool = True
    same_channels: bool = True
    rate_setting: str = "resample"
    groups: Mapping[str, str] = field(default_factory=dict)

    def study_problems(
        self, readable: Sequence[Report], staying: Sequence[Report]
    ) -> Sequence[Problem | str]:
        """Return the problems that only this study has. Subclasses override it.

        `readable` are the recordings that could be opened, and `staying` those not dropped.
        """
        return []


def check_cohort(
    reports: Sequence[Report], rules: CohortRules
) -> tuple[list[Report], list[Report]]:
    """Return the recordings to analyse, and the bad ones that are dropped.

    One error lists all bad recordings, unless `rules.skip` is set and some good ones remain.
    A recording that a decision drops is no error, and has no say in any check.
    """
    left_out = _left_out_by_decisions(reports, rules)
    staying = [report for report, is_out in zip(reports, left_out, strict=True) if not is_out]
    if reports and not staying:
        raise InputError(Problem("all_dropped", "the decisions leave no recording to analyse."))
    flagged = _flag_cohort_problems(staying, rules)
    kept = _usable(staying, flagged, rules)
    checked = iter(flagged)
    listed = (
        each if is_out else next(checked) for each, is_out in zip(reports, left_out, strict=True)
    )
    return kept, [report for report in listed if report.problems]


def partners_left_out(reports: Sequence[Report], rules: CohortRules) -> list[Report]:
    """Return the good recordings whose subject has lost the other condition to a decision."""
    lost = {report.subject for report in reports if report.is_dropped_by_decision}
    return [
        report
        for report, is_out in zip(reports, _left_out_by_decisions(reports, rules), strict=True)
        if is_out and report.subject in lost and not report.problems
    ]


def _left_out_by_decisions(reports: Sequence[Report], rules: CohortRules) -> list[bool]:
    """Flag the recordings that a decision drops, and those that are of no use without them."""
    dropped = [any(each.kind == BY_DECISION for each in report.problems) for report in reports]
    if not (rules.conditions and rules.needs_all_conditions):
        return dropped
    cells = {each.cell for each, is_out in zip(reports, dropped, strict=True) if not is_out}
    lost = {report.subject for report in reports if report.cell not in cells}
    return [is_out or each.subject in lost for each, is_out in zip(reports, dropped, strict=True)]


def _usable(
    reports: Sequence[Report], flagged: Sequence[Report], rules: CohortRules
) -> list[Report]:
    """Return the recordings to analyse, or raise an InputError with all that stops the study."""
    readable = [report for report in flagged if report.channels]
    bad = [report for report in flagged if report.problems]
    lost = _lost_cells(reports, flagged, rules)
    kept = [report for report in flagged if report.has_usable_epochs and report.cell not in lost]

    problems = _mixed_rate_problems(kept if rules.skip else readable, rules.rate_setting)
    drops_bad = rules.skip and bool(kept)
    if bad and not drops_bad:
        problems += _problems_with_files(bad)
        if kept:
            problems[-1] = replace(problems[-1], hint=SKIP_HINT)
    problems += as_problems(rules.study_problems(readable, kept if drops_bad else flagged))
    if problems:
        raise InputError(problems)
    return kept


def _flag_cohort_problems(reports: Sequence[Report], rules: CohortRules) -> list[Report]:
    """Add to each report the problems that show only in comparison with the others."""
    if rules.same_channels:
        flagged = _flag_odd_channels(reports)
    elif rules.conditions:
        flagged = []
        for _, subject_reports in groupby(reports, lambda report: report.subject):
            flagged += _flag_odd_channels(list(subject_reports))
    else:
        flagged = list(reports)
    if not rules.conditions:
        return flagged
    if rules.needs_all_conditions:
        flagged = _flag_missing_conditions(flagged, rules.conditions)
    return _flag_overlaps(flagged)


def _lost_cells(
    original: Sequence[Report], flagged: Sequence[Report], rules: CohortRules
) -> set[Cell]:
    """Return the subjects and conditions whose good files must be left out too.

    A file that was bad from the start gave no epochs, so the other files of its condition stay.
    A file that only the cohort's checks flagged takes them with it, since their epochs are already
    pooled. With `needs_all_conditions`, a subject who loses one condition loses all.
    """
    if not rules.conditions:
        return set()
    lost = {
        after.cell
        for before, after in zip(original, flagged, strict=True)
        if after.problems and not before.problems
    }
    if not rules.needs_all_conditions:
        return lost
    usable = {report.cell for report in flagged if report.has_usable_epochs} - lost
    needed = {(report.subject, condition) for report in flagged for condition in rules.conditions}
    incomplete = {subject for subject, _ in needed - usable}
    return {(subject, condition) for subject in incomplete for condition in rules.conditions}


def _problems_with_files(bad: Sequence[Report]) -> list[Problem]:
    """Return each distinct problem once, with all the files that have it."""
    files: dict[Problem, dict[str, None]] = defaultdict(dict)
    for report in bad:
        for problem in report.problems:
            files[problem][report.path] = None
    return [replace(problem, files=tuple(paths)) for problem, paths in files.items()]


def _mixed_rate_problems(reports: Sequence[Report], setting: str) -> list[Problem]:
    files_by_rate = defaultdict(set)
    for report in reports:
        files_by_rate[f"{report.sfreq:g}"].add(report.path)
    if len(files_by_rate) < 2:
        return []
    rates = "; ".join(
        f"{rate} Hz in {shorten(sorted(paths))}" for rate, paths in files_by_rate.items()
    )
    return [
        Problem(
            "rates_differ",
            f"the recordings have different sampling rates ({rates}), and the measures depend on "
            "the rate.",
            f"Set `{setting}: {min(files_by_rate, key=float)}`.",
        )
    ]


def _flag_odd_channels(reports: Sequence[Report]) -> list[Report]:
    """Flag the recordings whose set of channels differs from the commonest one."""
    montages = [frozenset(map(channel_key, each.channels + each.dropped)) for each in reports]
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


def _flag_missing_conditions(reports: Sequence[Report], conditions: Sequence[str]) -> list[Report]:
    recorded = {report.cell for report in reports}
    flagged = []
    for report in reports:
        problems = [
            Problem(f"no_recording: {condition}", f"the subject has no recording of {condition}.")
            for condition in conditions
            if (report.subject, condition) not in recorded
        ]
        flagged.append(replace(report, problems=report.problems + problems))
    return flagged


def _flag_overlaps(reports: Sequence[Report]) -> list[Report]:
    """Flag each row whose epochs overlap those of an earlier row of the same subject and file."""
    rows_by_file: dict[tuple[str, str], list[Report]] = defaultdict(list)
    flagged = []
    for report in reports:
        if report.has_usable_epochs:
            earlier_rows = rows_by_file[report.subject, report.path]
            overlapping = [earlier for earlier in earlier_rows if _epochs_overlap(report, earlier)]
            earlier_rows.append(report)
            if overlapping:
                same_condition = overlapping[0].condition == report.condition
                whose = "two of its rows" if same_condition else "two conditions"
                problem = Problem(
                    "segments_overlap",
                    f"the segments of {whose} overlap.",
                    "Correct `start` or the annotations, or lower `samples`.",
                )
                report = replace(report, problems=[problem])
        flagged.append(report)
    return flagged


def _epochs_overlap(first: Report, second: Report) -> bool:
    """Return whether two rows of one file share data. Trials do only if they start together."""
    if first.span:
        return not set(first.kept_starts).isdisjoint(second.kept_starts)
    # One row's epochs never overlap, so starts less than an epoch apart belong to different rows.
    starts = sorted(first.kept_starts + second.kept_starts)
    seconds = (first.samples - 0.5) / first.sfreq
    return any(later - earlier < seconds for earlier, later in pairwise(starts))
