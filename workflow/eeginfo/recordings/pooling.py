"""Pool the epochs of each subject and condition over their files."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from eeginfo.core.names import join_and
from eeginfo.core.notices import Notice
from eeginfo.errors import Problem, shorten
from eeginfo.recordings.cleaning.record import Cleanings
from eeginfo.recordings.decisions import BY_DECISION, DROP, is_dropped, is_kept
from eeginfo.recordings.equalise_trial_counts import equalise_trial_counts
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.report import AVERAGES, SURPLUS, UNUSED, Report
from eeginfo.recordings.segment import EpochKey, Segment, SegmentList, SegmentWriter
from eeginfo.recordings.source import Preparation, Source

UNEQUAL_CHANNELS = Notice(
    "channels_unequal",
    "its condition has lost a channel that another condition of the subject has, so their means "
    "over channels may differ for that reason alone",
    "compare single channels in channel_values.tsv, or drop the channel for the whole subject",
)
UNEQUAL_TRIALS = Notice(
    "trials_unequal_by_channel",
    "it has lost a channel, so the subject's conditions differ in how many trials have that "
    "channel, and its values and those of measures that join channels may differ for that reason "
    "alone",
    "drop this recording in `decisions`",
)
MAX_REASONS_NAMED = 3


def prepare_sources(
    sources: Sequence[Source],
    preparation: Preparation,
    cleanings: Cleanings,
    writer: SegmentWriter | SegmentList | None,
) -> Iterator[Report]:
    """Add each source's segments to `writer`, and yield its report.

    The sources of one subject, and within those of one condition, must be consecutive.
    Without a writer, the recordings are only checked.
    """
    for _, subject_sources in groupby(sources, lambda source: source.subject):
        reports = []
        for _, in_condition in groupby(subject_sources, lambda source: source.condition):
            files = list(in_condition)
            pooled = _pool(files, preparation, cleanings, writer)
            reports += _flag_too_few_epochs(files, pooled, preparation)
        if preparation.quality_checks.epochs:
            reports = _note_unequal_channels(reports)
        if preparation.trials:
            reports = _note_unequal_trials(equalise_trial_counts(reports))
            if writer:
                writer.discard(_surplus_trials(reports))
        yield from reports


def _pool(
    sources: Sequence[Source],
    preparation: Preparation,
    cleanings: Cleanings,
    writer: SegmentWriter | SegmentList | None,
) -> list[Report]:
    """Take epochs from each file in turn, until there are as many as the settings ask for."""
    reports: list[Report] = []
    for source in sources:
        used = [report for report in reports if report.has_usable_epochs]
        still_wanted = preparation.max_windows
        if not preparation.max_windows_by_source:
            still_wanted -= sum(report.windows for report in used)
        if not still_wanted and not is_dropped(source):
            reports.append(Report(source.subject, source.condition, source.path, hints=[UNUSED]))
            continue
        cleaning = cleanings.of(source)
        add = partial(_add_as_part, writer, len(reports) + 1) if writer else None
        report = stream_segments(source, preparation, add, cleaning, max_windows=still_wanted)
        if used and not report.problems:
            report = replace(report, problems=_pooling_problems(report, used[0]))
        if writer:
            writer.resolve_pending(keep=not report.problems)
        reports.append(report)
    return reports


def _add_as_part(writer: SegmentWriter | SegmentList, part: int, segment: Segment) -> None:
    writer.add(replace(segment, part=part))


def _pooling_problems(report: Report, first: Report) -> list[Problem]:
    """Return why a file cannot be pooled with the first one: its rate, span or channels differ."""
    if f"{report.sfreq:g}" != f"{first.sfreq:g}":
        return [
            Problem(
                "pooled_rates_differ",
                f"its rate differs from that of {first.path}, with which it is pooled.",
                "Set `resample`.",
            )
        ]
    if report.span and not np.allclose(report.span, first.span, atol=0.5 / report.sfreq):
        return [
            Problem(
                "pooled_spans_differ",
                f"its trials' span differs from that of {first.path}, with which it is pooled.",
                "Set `trials.span`.",
            )
        ]
    if not _chose_same_channels(report, first):
        return [
            Problem(
                "pooled_channels_differ",
                f"its channels differ from those of {first.path}, with which it is pooled.",
                "List the shared ones in `channels`.",
            )
        ]
    return []


def _chose_same_channels(report: Report, first: Report) -> bool:
    """Tell whether two files have the same channels in the same order, but for dropped ones."""
    dropped = set(map(channel_key, report.dropped + first.dropped))
    chosen = [list(map(channel_key, each.channels + each.dropped)) for each in (report, first)]
    one, other = ([key for key in keys if key not in dropped] for keys in chosen)
    return one == other and set(chosen[0]) == set(chosen[1])


def _note_unequal_channels(reports: list[Report]) -> list[Report]:
    """Warn of each condition that has lost a channel which another of the subject's has."""
    present: dict[str, set[str]] = defaultdict(set)
    for report in reports:
        if report.has_usable_epochs:
            present[report.condition] |= set(map(channel_key, report.channels))
    in_any = set().union(*present.values())
    return [
        replace(report, hints=[*report.hints, UNEQUAL_CHANNELS])
        if report.has_usable_epochs
        and (in_any - present[report.condition]).intersection(map(channel_key, report.dropped))
        else report
        for report in reports
    ]


def _note_unequal_trials(reports: list[Report]) -> list[Report]:
    """Warn of each file whose lost channels undo the equal trial counts of the conditions."""
    used = [report for report in reports if report.has_usable_epochs and report.stored != AVERAGES]
    counts: Counter[tuple[str, frozenset[str]]] = Counter()
    for report in used:
        counts[report.condition, _lost_keys(report)] += report.windows

    def undoes_equality(report: Report) -> bool:
        lost = _lost_keys(report)
        # A channel that all files have lost leaves the counts equal.
        is_own_loss = any(lost - _lost_keys(other) for other in used)
        return is_own_loss and len({counts[other.condition, lost] for other in used}) > 1

    return [
        replace(report, hints=[*report.hints, UNEQUAL_TRIALS])
        if report in used and undoes_equality(report) and UNEQUAL_CHANNELS not in report.hints
        else report
        for report in reports
    ]


def _lost_keys(report: Report) -> frozenset[str]:
    return frozenset(map(channel_key, report.dropped))


def _flag_too_few_epochs(
    sources: Sequence[Source], reports: list[Report], preparation: Preparation
) -> list[Report]:
    """Flag the files of one subject and condition if they give under `min_epochs` together.

    A decision to keep one of them overrules that, as long as it has an epoch.
    """
    good = [report for report in reports if not report.problems]
    if not good or sum(map(_epoch_count, good)) >= preparation.min_windows:
        return reports
    files = zip(sources, reports, strict=True)
    if any(is_kept(source) and report.has_usable_epochs for source, report in files):
        return reports
    problem = _left_short_by_decisions(good, preparation) or _too_few_epochs_problem(
        good, preparation
    )
    return [replace(report, problems=report.problems or [problem]) for report in reports]


def _left_short_by_decisions(reports: Sequence[Report], preparation: Preparation) -> Problem | None:
    """Return the decision as a problem, if dropped spans took every epoch or the missing ones."""
    dropped = sum(report.epochs_dropped_by_decision for report in reports)
    seen = sum(len(report.starts) for report in reports)
    kept = sum(map(_epoch_count, reports))
    # A dropped average stands for an unknown number of trials.
    drops_average = any(
        report.stored == AVERAGES and report.epochs_dropped_by_decision for report in reports
    )
    had_enough = drops_average or dropped + kept >= preparation.min_windows
    if not (dropped and (had_enough or dropped == seen)):
        return None
    noun = "trial" if preparation.trials else "epoch"
    amount = f"no {noun}"
    if kept:
        amount = f"{kept:g} of the {preparation.min_windows} {noun}s that `min_epochs` asks for"
    words = dict.fromkeys(
        epoch.reason.rstrip(".")
        for report in reports
        for epoch in report.decided_epochs
        if epoch.action == DROP
    )
    reasons = shorten(list(words), MAX_REASONS_NAMED)
    return Problem(BY_DECISION, f"the spans that `decisions` drops leave it {amount}: {reasons}.")


def _epoch_count(report: Report) -> float:
    """Count a file's kept epochs, or the trials behind its stored averages."""
    if report.stored == AVERAGES and report.windows:
        # An average that does not state its number of trials is assumed to have enough.
        return report.averaged or math.inf
    return report.windows


def _too_few_epochs_problem(reports: Sequence[Report], preparation: Preparation) -> Problem:
    """Describe why one subject's files of a condition give fewer epochs than `min_epochs`."""
    kept = sum(report.windows for report in reports)
    seen = sum(len(report.starts) for report in reports)
    reasons = Counter(reason for report in reports for reason in report.reasons if reason)
    commonest = reasons.most_common(MAX_REASONS_NAMED)
    named = join_and(f"{count} for {reason}" for reason, count in commonest)
    rejected = f" Of {seen}, {seen - kept} were rejected: {named}." if reasons else ""
    if preparation.trials:
        noun = "trial"
        fixes = ["check `trials.span`"]
        kept = round(sum(report.trials for report in reports if report.windows))
    else:
        noun = "epoch"
        setting = "seconds" if preparation.quality_checks.epochs else "samples"
        fixes = [f"take shorter epochs with `{setting}`"]
    if kept:
        kind = f"too_few_{noun}s"
        amount = f"only {kept} of the {preparation.min_windows} {noun}s that `min_epochs` asks for"
        fixes.insert(0, "lower `min_epochs`")
    else:
        kind = f"no_clean_{noun}"
        amount = f"no clean {noun}"
    if reasons:
        fixes.append("leave out a channel that is named")
    return Problem(kind, f"it has {amount}.{rejected}", f"{', or '.join(fixes).capitalize()}.")


def _surplus_trials(reports: Sequence[Report]) -> set[EpochKey]:
    return {
        (report.subject, report.condition, report.path, start)
        for report in reports
        for start, reason in zip(report.starts, report.reasons, strict=True)
        if reason == SURPLUS
    }
