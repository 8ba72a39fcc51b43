"""decided.tsv, which says what each manual decision did to each recording."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.bad_channel import MANUAL
from eeginfo.recordings.decisions import DROP, KEEP, Decision, dropping
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.report import SURPLUS, DecidedEpoch, Report
from eeginfo.recordings.tables import drop_reason

# The kind of a recording that is left out because a decision took its subject's other condition.
PARTNER = "partner"
# A search resumes within this many recorded samples of a dropped span.
BORDER_SAMPLES = 2


@dataclass(frozen=True)
class Effect:
    """What one decision did to one recording.

    Attributes:
        kind: That of the `Decision`, or `PARTNER`.
        about: The channel, span or component.
        epochs: Those that a span rejected or kept.
        overruled: Those of the kept ones that the artefact criteria would have rejected.
        avoided: The span rejected nothing, and a searched segment starts or ends at its edge.
    """

    kind: str
    action: str
    about: str
    reason: str
    epochs: int = 0
    overruled: int = 0
    avoided: bool = False


def decided_table(
    kept: Sequence[Report],
    dropped: Sequence[Report],
    partners: Sequence[Report],
    group_of: Mapping[str, str],
) -> pd.DataFrame:
    """Return a row for each decision on a kept recording, and for each recording lost to one."""
    lost_partner = Effect(PARTNER, DROP, "", "the subject's other condition is dropped")
    pairs = [(report, effect) for report in kept for effect in _effects(report)]
    pairs += [(report, _loss(report)) for report in dropped if report.is_dropped_by_decision]
    pairs += [(report, lost_partner) for report in partners]
    files = pd.DataFrame(
        [
            (each.subject, group_of.get(each.subject, ""), each.condition, each.path)
            for each, _ in pairs
        ],
        columns=["subject", "group", "condition", "path"],
    )
    table = pd.concat([files, table_of(Effect, (effect for _, effect in pairs))], axis="columns")
    # A subject whose other files are bad is not lost to the decisions alone.
    others = [*kept, *(report for report in dropped if not report.is_dropped_by_decision)]
    staying = {each.subject for each in others} - {each.subject for each in partners}
    return table.assign(subject_lost=~table["subject"].isin(staying))


def lost_recordings(decided: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of decided.tsv for the recordings that a decision itself drops."""
    return decided[decided["kind"].isin(["subject", "recording"]) & (decided["action"] == DROP)]


def _loss(report: Report) -> Effect:
    """Describe why a recording is dropped, which may also be for its dropped channels or spans."""
    if decision := dropping(report.decisions):
        return Effect(decision.kind, DROP, "", decision.reason)
    return Effect("recording", DROP, "", drop_reason(report.problems))


def _effects(report: Report) -> Iterator[Effect]:
    """Yield the effects of those decisions on a kept recording that no narrower one overrules."""
    decisions = [each for each in dict.fromkeys(report.decisions) if each not in report.unmatched]
    marked = [channel for channel in report.bad_channels if channel.decided_by == MANUAL]
    for channel in marked:
        yield Effect("channel", DROP, channel.name, channel.reason)
    seen = {("channel", channel_key(channel.name)) for channel in marked}
    for row in sorted(decisions, key=lambda row: not row.path):
        about = str(row.component) if row.kind == "component" else row.channel
        holds = row.kind == "component" or (row.action == KEEP and row.kind != "span")
        if holds and (row.kind, channel_key(about)) not in seen:
            seen.add((row.kind, channel_key(about)))
            yield Effect(row.kind, row.action, about, row.reason)
    yield from _span_effects(report, [row for row in decisions if row.kind == "span"])


def _span_effects(report: Report, spans: Sequence[Decision]) -> Iterator[Effect]:
    """Yield an effect for each span. An epoch counts for the earliest span that settles it."""
    spans = sorted(spans, key=_edges)
    surplus = {s for s, why in zip(report.starts, report.reasons, strict=True) if why == SURPLUS}
    settled: dict[Decision, list[DecidedEpoch]] = defaultdict(list)
    for epoch in report.decided_epochs:
        alike = [row for row in spans if (row.action, row.reason) == (epoch.action, epoch.reason)]
        if epoch.start not in surplus:
            span = next((row for row in alike if _edges(row)[1] > epoch.start), alike[-1])
            settled[span].append(epoch)
    is_searched = not (report.span or report.epochs_dropped_by_decision)
    for row in spans:
        yield Effect(
            "span",
            row.action,
            "{:.10g} to {:.10g} s".format(*_edges(row)),
            row.reason,
            epochs=len(settled[row]),
            overruled=sum(bool(epoch.spared) for epoch in settled[row]),
            avoided=is_searched and row.action == DROP and _borders_a_segment(row, report),
        )


def _edges(span: Decision) -> tuple[float, float]:
    onset = span.onset or 0
    return onset, onset + (span.duration or 0)


def _borders_a_segment(span: Decision, report: Report) -> bool:
    onset, end = _edges(span)
    seconds = report.samples / report.sfreq
    slack = BORDER_SAMPLES / min(report.sfreq, report.recorded_sfreq)
    return any(
        min(abs(start - end), abs(start + seconds - onset)) <= slack for start in report.kept_starts
    )
