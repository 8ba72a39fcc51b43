"""Count the data that each group and condition kept, and warn where much was lost."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from eeginfo.core.names import align_columns, join_and, spaced
from eeginfo.core.notices import NAMES_PLACEHOLDER, Notice
from eeginfo.recordings.report import AVERAGES, CLIPPING, MANUAL_REJECTION, SURPLUS, Cell, Report

# A warning is given above this share of rejected epochs, or below this many epochs for a value.
MAX_REJECTED_SHARE = 1 / 3
MIN_EPOCHS = 3
# The same for one file's share of clipped epochs, and of lost windows of a time course.
MAX_CLIPPED_SHARE = 0.1
MAX_LOST_WINDOW_SHARE = 0.05
SHORTEN_EPOCHS = "Shorter epochs (`seconds`, or `trials.span`) lose less to each artefact"
EXCLUDE_CHANNEL = "Leave the channel out with `exclude_channels`"
# The fix for each kind of rejection. Any other kind gets `SHORTEN_EPOCHS`.
FIXES = {
    "extreme amplitude": "If the unit is not µV, give it in the sheet, or set `reject: relative` "
    f"under `cleaning`. {SHORTEN_EPOCHS}",
    "sharp transient": "Look for blinks and movement in figures/cleaning. If spikes are your "
    f"signal, set `reject: false` under `cleaning`. {SHORTEN_EPOCHS}",
    "over max_amplitude": "Raise `max_amplitude`",
    MANUAL_REJECTION: "Check those rows of `decisions`",
    **dict.fromkeys(["one electrode alone", "dropout", CLIPPING, "flat channel"], EXCLUDE_CHANNEL),
}


@dataclass(frozen=True)
class DataCounts:
    """The amount of data of one group in one condition, before and after rejection.

    `epochs` counts all that were examined. `reason` is the commonest reason for rejecting one.
    """

    group: str
    condition: str
    recordings: int
    recordings_kept: int
    subjects: int
    subjects_kept: int
    seconds: float
    seconds_kept: float
    epochs: int
    epochs_rejected: int
    reason: str

    @property
    def name(self) -> str:
        parts = [self.group] if self.condition == "all" else [self.group, self.condition]
        return ", ".join(spaced(part) for part in parts if part) or "all"

    @property
    def cells(self) -> list[str]:
        """The row of the table of kept data."""
        return [
            self.name,
            f"{self.subjects_kept:,} of {self.subjects:,}",
            f"{self.recordings_kept:,} of {self.recordings:,}",
            f"{self.seconds_kept:,.0f} of {self.seconds:,.0f}",
        ]


def count_kept_data(
    reports: Sequence[Report], kept: Collection[Cell], groups: Mapping[str, str]
) -> list[DataCounts]:
    """Count the data of each group in each condition.

    `kept` has the subjects and conditions that are analysed, and `groups` each subject's group.
    """
    by_group_and_condition = defaultdict(list)
    for report in reports:
        by_group_and_condition[groups.get(report.subject, ""), report.condition].append(report)
    return [
        _count_data(group, condition, members, kept)
        for (group, condition), members in sorted(by_group_and_condition.items())
    ]


def _count_data(
    group: str, condition: str, reports: Sequence[Report], kept: Collection[Cell]
) -> DataCounts:
    used = [report for report in reports if report.has_usable_epochs and report.cell in kept]
    reasons = [reason for report in reports for reason in report.reasons]
    return DataCounts(
        group,
        condition,
        recordings=len(reports),
        recordings_kept=len(used),
        subjects=len({report.subject for report in reports}),
        subjects_kept=len({report.subject for report in used}),
        seconds=sum(
            report.seconds_selected for report in reports if not math.isnan(report.seconds_selected)
        ),
        seconds_kept=sum(report.windows * report.samples / report.sfreq for report in used),
        epochs=len(reasons),
        epochs_rejected=sum(reason not in ("", SURPLUS) for reason in reasons),
        reason=_commonest_rejection(reports)[0],
    )


def kept_data_lines(all_counts: Iterable[DataCounts]) -> list[str]:
    """Return the table of kept subjects, recordings and seconds, as aligned lines of text."""
    return align_columns(
        [["Kept", "Subjects", "Recordings", "Seconds"], *(counts.cells for counts in all_counts)]
    )


def loss_warnings(
    reports: Sequence[Report],
    kept: Collection[Cell],
    groups: Mapping[str, str],
    epochs_requested: int,
    length_setting: str | None = None,
) -> list[Notice]:
    """Warn if a large share of the epochs was rejected, or if a value rests on very few.

    A value with all of the `epochs_requested` never counts as resting on too few. A study
    without epochs gives the key that sets its segments' length as `length_setting`.
    """
    noun = "trial" if any(report.span for report in reports) else "epoch"
    notices = [
        *_rejection_warnings(reports, count_kept_data(reports, kept, groups), noun),
        *_few_epochs_warnings(reports, kept, min(MIN_EPOCHS, epochs_requested), noun),
        *_clipping_warnings(reports, noun),
    ]
    if not length_setting:
        return notices
    shorten = f"Shorter segments (`{length_setting}`) lose less to each artefact"
    return [replace(each, cure=each.cure.replace(SHORTEN_EPOCHS, shorten)) for each in notices]


def time_course_warnings(reports: Sequence[Report]) -> list[Notice]:
    """Say how many windows the time courses lack, and why, if any file has lost many."""
    if not any(
        len(_rejection_kinds(report)) > MAX_LOST_WINDOW_SHARE * len(report.reasons)
        for report in reports
    ):
        return []
    kinds = Counter(kind for report in reports for kind in _rejection_kinds(report))
    windows = sum(len(report.reasons) for report in reports)
    causes = join_and(f"{count:,} for {kind}" for kind, count in kinds.most_common())
    cause = f"the time courses lack {kinds.total():,} of {windows:,} windows: {causes}"
    fix = "Shorter windows (`time_course.seconds`) lose less to each fault"
    return [Notice("course_windows_lost", cause, fix)]


def _clipping_warnings(reports: Sequence[Report], noun: str) -> list[Notice]:
    """Warn of much clipping, which takes the largest waves and so biases what is left."""
    counts = [(report, _rejection_kinds(report).count(CLIPPING)) for report in reports]
    counts = [(report, n) for report, n in counts if n > MAX_CLIPPED_SHARE * len(report.reasons)]
    if not counts:
        return []
    affected = [report for report, _ in counts]
    clipped, total = sum(n for _, n in counts), sum(len(report.reasons) for report in affected)
    cause = (
        f"the signal of subject {NAMES_PLACEHOLDER} is clipped in {clipped:,} of {total:,} "
        f"{noun}s, which are rejected. What is left may lack the largest waves"
    )
    return [Notice("much_clipped", cause, SHORTEN_EPOCHS, _subjects(affected))]


def _rejection_kinds(report: Report) -> list[str]:
    reasons = (reason for reason in report.reasons if reason not in ("", SURPLUS))
    return [report.rejection_kinds.get(reason, reason) for reason in reasons]


def _subjects(reports: Iterable[Report]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(report.subject for report in reports))


def _rejection_warnings(
    reports: Sequence[Report], all_counts: list[DataCounts], noun: str
) -> list[Notice]:
    shares = []
    for counts in all_counts:
        if counts.epochs_rejected > MAX_REJECTED_SHARE * counts.epochs:
            share = f"{counts.epochs_rejected / counts.epochs:.0%}"
            shares.append(f"{share} in {counts.name}" if len(all_counts) > 1 else share)
    if not shares:
        return []
    reason, fix = _commonest_rejection(reports)
    cause = (
        f"over a third of the {noun}s were rejected ({join_and(shares)}), most often for {reason}"
    )
    return [Notice("much_rejected", cause, fix)]


def _few_epochs_warnings(
    reports: Sequence[Report], kept: Collection[Cell], minimum: int, noun: str
) -> list[Notice]:
    by_cell: dict[Cell, list[Report]] = defaultdict(list)
    for report in reports:
        if report.cell in kept and not report.problems and report.stored != AVERAGES:
            by_cell[report.cell].append(report)
    too_few: list[Report] = []
    for files in by_cell.values():
        if sum(report.reasons.count("") for report in files) < minimum:
            too_few += files
    if not too_few:
        return []

    reason, fix = _commonest_rejection(too_few)
    if reason:
        why = f"the others were rejected, most often for {reason}"
    else:
        why = "there is no more"
        fix = "Take shorter epochs with `seconds`"
    return [
        Notice(
            "few_epochs",
            f"a value of subject {NAMES_PLACEHOLDER} rests on under {minimum} {noun}s, since {why}",
            f"{fix}. `min_epochs: {minimum}` drops such recordings",
            _subjects(too_few),
        )
    ]


def _commonest_rejection(reports: Iterable[Report]) -> tuple[str, str]:
    """Return the commonest kind of rejection and its fix, or two empty texts if there is none.

    If one channel causes most rejections of that kind, the text names it.
    """
    by_kind: Counter[str] = Counter()
    by_reason: Counter[tuple[str, str]] = Counter()
    for report in reports:
        for reason in report.reasons:
            if reason not in ("", SURPLUS):
                kind = report.rejection_kinds.get(reason, reason)
                by_kind[kind] += 1
                by_reason[kind, reason] += 1
    if not by_kind:
        return "", ""
    kind, total = by_kind.most_common(1)[0]
    (kind_of_reason, reason), count = by_reason.most_common(1)[0]
    fix = FIXES.get(kind, SHORTEN_EPOCHS)
    if kind_of_reason == kind and reason != kind and 2 * count > total:
        return reason, fix
    if fix == EXCLUDE_CHANNEL:  # no single channel is to blame
        return kind, SHORTEN_EPOCHS
    return kind, fix
