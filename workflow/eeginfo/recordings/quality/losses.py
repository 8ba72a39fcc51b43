"""How much of each side's data went in, how much was kept, and why the rest was lost."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from eeginfo.core.names import aligned, listed, spoken
from eeginfo.core.notices import WHOM, Notice
from eeginfo.recordings.report import AVERAGES, SURPLUS, Report

MOST_REJECTED, LEAST_EPOCHS = 1 / 3, 3
SHORTER = "Shorter epochs (`seconds`, or `trials.span`) lose less to each artefact"
IN_ONE_CHANNEL = "Leave the channel out with `exclude_channels`"
FIXES = {
    "extreme amplitude": "If the unit is not µV, give it in the sheet, or set `reject: relative` "
    f"under `cleaning`. {SHORTER}",
    "sharp transient": "Look for blinks and movement in figures/cleaning. If spikes are your "
    f"signal, set `reject: false` under `cleaning`. {SHORTER}",
    "over max_amplitude": "Raise `max_amplitude`",
    **dict.fromkeys(["one electrode alone", "dropout", "clipping", "flat channel"], IN_ONE_CHANNEL),
}


@dataclass(frozen=True)
class Side:
    """One group in one condition. `epochs` are those that were looked at."""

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
        parts = [self.group, "" if self.condition == "all" else self.condition]
        return ", ".join(map(spoken, filter(None, parts))) or "all"

    @property
    def cells(self) -> list[str]:
        return [
            self.name,
            f"{self.subjects_kept:,} of {self.subjects:,}",
            f"{self.recordings_kept:,} of {self.recordings:,}",
            f"{self.seconds_kept:,.0f} of {self.seconds:,.0f}",
        ]


def sides_of(
    reports: Sequence[Report], kept: Collection[tuple[str, str]], groups: Mapping[str, str]
) -> list[Side]:
    """`kept` has the subjects and conditions that are analysed."""
    sides = defaultdict(list)
    for report in reports:
        sides[groups.get(report.subject, ""), report.condition].append(report)
    return [_side(*key, own, kept) for key, own in sorted(sides.items())]


def _side(
    group: str, condition: str, reports: Sequence[Report], kept: Collection[tuple[str, str]]
) -> Side:
    used = [r for r in reports if r.windows and not r.problems and (r.subject, condition) in kept]
    reasons = [reason for report in reports for reason in report.reasons]
    return Side(
        group,
        condition,
        recordings=len(reports),
        recordings_kept=len(used),
        subjects=len({report.subject for report in reports}),
        subjects_kept=len({report.subject for report in used}),
        seconds=sum(report.offered for report in reports if not math.isnan(report.offered)),
        seconds_kept=sum(report.windows * report.samples / report.sfreq for report in used),
        epochs=len(reasons),
        epochs_rejected=sum(reason not in ("", SURPLUS) for reason in reasons),
        reason=_commonest_rejection(reports)[0],
    )


def kept_lines(sides: Iterable[Side]) -> list[str]:
    return aligned([["Kept", "Subjects", "Recordings", "Seconds"], *(own.cells for own in sides)])


def loss_warnings(
    reports: Sequence[Report],
    kept: Collection[tuple[str, str]],
    groups: Mapping[str, str],
    asked: int,
) -> list[Notice]:
    """`asked` is the number of epochs that the settings want; getting those is no loss."""
    notices, sides = [], sides_of(reports, kept, groups)
    noun = "trial" if any(report.span for report in reports) else "epoch"
    if poor := [side for side in sides if side.epochs_rejected > MOST_REJECTED * side.epochs]:
        reason, fix = _commonest_rejection(reports)
        shares = listed(
            f"{side.epochs_rejected / side.epochs:.0%}" + (f" in {side.name}" if sides[1:] else "")
            for side in poor
        )
        cause = f"over a third of the {noun}s were rejected ({shares}), most often for {reason}"
        notices.append(Notice("much_rejected", cause, fix))

    cells: dict[tuple[str, str], list[Report]] = defaultdict(list)
    for report in reports:
        if (
            (report.subject, report.condition) in kept
            and not report.problems
            and report.stored != AVERAGES
        ):
            cells[report.subject, report.condition].append(report)
    least = min(LEAST_EPOCHS, asked)
    thin = {
        cell: files
        for cell, files in cells.items()
        if sum(report.reasons.count("") for report in files) < least
    }
    if thin:
        reason, fix = _commonest_rejection(report for files in thin.values() for report in files)
        why = f"the others were rejected, most often for {reason}" if reason else "there is no more"
        cause = f"a value of subject {WHOM} rests on under {least} {noun}s, since {why}"
        fix = (
            f"{fix if reason else 'Take shorter epochs with `seconds`'}. `min_epochs: {least}` "
            "drops such recordings"
        )
        notices.append(Notice("few_epochs", cause, fix, tuple(dict.fromkeys(s for s, _ in thin))))
    return notices


def _commonest_rejection(reports: Iterable[Report]) -> tuple[str, str]:
    """Return the commonest kind of rejection and its fix, or two empty texts if there is none.

    If one channel causes most rejections of that kind, the text names it.
    """
    by_kind, by_reason = Counter[str](), Counter[tuple[str, str]]()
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
    fix = FIXES.get(kind, SHORTER)
    if kind_of_reason == kind and reason != kind and 2 * count > total:
        return reason, fix
    return kind, SHORTER if fix == IN_ONE_CHANNEL else fix
