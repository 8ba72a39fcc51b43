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
CURES = {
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
        reason=_commonest(reasons)[0],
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
        reason, cure = _commonest(reason for report in reports for reason in report.reasons)
        shares = listed(
            f"{side.epochs_rejected / side.epochs:.0%}" + (f" in {side.name}" if sides[1:] else "")
            for side in poor
        )
        cause = f"over a third of the {noun}s were rejected ({shares}), most often for {reason}"
        notices.append(Notice("much_rejected", cause, cure))

    cells: dict[tuple[str, str], list[str]] = defaultdict(list)
    for report in reports:
        if (
            (report.subject, report.condition) in kept
            and not report.problems
            and report.stored != AVERAGES
        ):
            cells[report.subject, report.condition] += report.reasons
    least = min(LEAST_EPOCHS, asked)
    if thin := {cell: own for cell, own in cells.items() if own.count("") < least}:
        reason, cure = _commonest(reason for own in thin.values() for reason in own)
        why = f"the others were rejected, most often for {reason}" if reason else "there is no more"
        cause = f"a value of subject {WHOM} rests on under {least} {noun}s, since {why}"
        cure = (
            f"{cure if reason else 'Take shorter epochs with `seconds`'}. `min_epochs: {least}` "
            "drops such recordings"
        )
        notices.append(Notice("few_epochs", cause, cure, tuple(dict.fromkeys(s for s, _ in thin))))
    return notices


def _commonest(reasons: Iterable[str]) -> tuple[str, str]:
    """The kind of rejection, with its channel if that is mostly one, and its cure."""
    counts, kinds = Counter(own for own in reasons if own not in ("", SURPLUS)), Counter[str]()
    for reason, count in counts.items():
        kinds[reason.partition(" (")[0]] += count
    if not kinds:
        return "", ""
    (kind, total), (reason, count) = kinds.most_common(1)[0], counts.most_common(1)[0]
    if reason.startswith(f"{kind} (") and 2 * count > total:
        return reason, CURES.get(kind, SHORTER)
    return kind, SHORTER if CURES.get(kind) == IN_ONE_CHANNEL else CURES.get(kind, SHORTER)
