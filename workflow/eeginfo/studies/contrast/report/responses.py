"""What the report says about trials."""

from collections.abc import Iterator
from itertools import groupby

import pandas as pd

from eeginfo.core.names import listed, spoken
from eeginfo.publishing.report_elements import number, span
from eeginfo.publishing.tsv import where
from eeginfo.recordings.report import AVERAGES
from eeginfo.recordings.trials import SPAN, Times
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.designs.comparison import comparisons_of
from eeginfo.studies.contrast.designs.per_comparison import rows_of
from eeginfo.studies.contrast.designs.sides import SCORE
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.findings import labels_of, names_of
from eeginfo.studies.contrast.settings import ContrastSettings


def counts_text(recordings: pd.DataFrame, layout: Layout) -> str:
    counts = recordings.groupby(["condition", "subject"])["trials"].sum(min_count=1).dropna()
    if counts.empty:
        return "The files hold averages that do not state their numbers of trials."
    if not recordings["stored"].eq(AVERAGES).any():
        equal = ", the same number in each of a subject's conditions" if layout.paired else ""
        return f"Each value rests on {span(counts)} trials{equal}."
    known = [name for name in layout.conditions if name in counts.index]
    sizes = listed(
        span(counts[name]) + (f" in {spoken(name)}" if layout.paired else "") for name in known
    )
    return f"Trials in each stored average: {sizes}."


def random_onset_findings(table: pd.DataFrame, layout: Layout) -> Iterator[str]:
    known = where(table, variant=layout.variants[0]).dropna(subset=["value", "random"])
    for measure, own in known.groupby("measure", sort=False):
        yield (
            f"{labels_of([str(measure)], layout)} has a median of "
            f"{number(own['value'].median(), 1)}"
            f", and of {number(own['random'].median(), 1)} at random onsets. It is above that at "
            f"random onsets in {(own['value'] > own['random']).sum()} of {len(own)} recordings."
        )


def time_findings(effects: pd.DataFrame, layout: Layout) -> Iterator[str]:
    for comparison in comparisons_of(layout):
        own, start = rows_of(effects, comparison), f"Over time ({comparison.title})"
        found = [
            f"{names_of(rows[:1], layout)[0]} is {listed(runs)}"
            for _, rows in own.groupby(SCORE, sort=False)
            if (runs := list(_passing_runs(rows)))
        ]
        if found:
            yield f"{start}, {'; '.join(found)}. These times are not rechecked for muscle or noise."
        elif own["p_corrected"].notna().any():
            yield f"{start}, no window passes the corrected test."
        else:
            yield f"{start}, no window could be tested."


def _passing_runs(rows: pd.DataFrame) -> Iterator[str]:
    def leaning(row: tuple[float, float, float]) -> str:
        return ("higher" if row[1] > 0 else "lower") if row[2] <= LEVEL else ""

    ordered = rows.sort_values("time")[["time", "estimate", "p_corrected"]].to_numpy().tolist()
    for word, run in groupby(ordered, leaning):
        if word:
            yield f"{word} at {span(time for time, _, _ in run)} s"


def trials_text(settings: ContrastSettings, recordings: pd.DataFrame, layout: Layout) -> str:
    """For the Methods."""
    trials = settings.trial_settings
    assert trials
    is_stored, sentences = recordings["stored"] != "", []
    if trials.bridge:
        sentences.append(
            f"Before any filter, {_times(trials.bridge)} around each event was replaced by a "
            "straight line."
        )
    if not is_stored.all():
        sentences.append(f"Trials of {_times(trials.span or SPAN)} were cut around each marker.")
    if is_stored.any():
        kinds = listed(recordings.loc[is_stored, "stored"].unique())
        band = "" if trials.refilter else ", without a further passband"
        sentences.append(f"Stored {kinds} were read with their own times{band}.")
    first, stop = trials.span or (recordings["span_start"].max(), recordings["span_stop"].min())
    timing = trials.timing(first, stop, slack=1 / recordings["sfreq"].min())
    fate = "was subtracted" if trials.subtract_baseline else "was not subtracted"
    sentences += [
        f"The response was {_times(timing.response)}, and the baseline {_times(timing.baseline)}; "
        f"its mean {fate}.",
        counts_text(recordings, layout),
    ]
    if layout.paired and not recordings["stored"].eq(AVERAGES).all():
        sentences.append(
            "Those kept were the nearest in time to the trials of the rarest condition."
        )
    if layout.on_average:
        sentences.append(f"The trials were averaged for {labels_of(layout.on_average, layout)}.")
    if window := settings.trial_window:
        tests = (
            ", and all windows of all comparisons were tested as one family, as the verdicts are"
            if layout.compares
            else ""
        )
        sentences.append(
            f"The measures were also taken in windows of {window.seconds:g} s, every "
            f"{window.step:g} s{tests}."
        )
    return " ".join(sentences)


def _times(times: Times) -> str:
    return f"{times[0]:.4g} to {times[1]:.4g} s".replace("-", "−")
