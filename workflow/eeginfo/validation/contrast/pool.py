"""Simulated recordings that are cleaned and measured once, for many studies to draw from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from eeginfo.inference.compare import Part
from eeginfo.inference.design import CELL, Design
from eeginfo.inference.options import Resampling
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import measure_recordings
from eeginfo.measuring.loading import load_compute
from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.cleaning.fitting import fit_cleanings
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.quality.confounds import confounds_table
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import Preparation, Source
from eeginfo.recordings.tables import kept_table, tabulate_epochs
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.effects.screening import exclusions, screened_scores
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import VerdictSettings
from eeginfo.studies.contrast.values import collect
from eeginfo.studies.contrast.values.assessment import assess_recordings
from eeginfo.studies.contrast.verdicts.judge import Judge
from eeginfo.studies.contrast.verdicts.noise_levels import noise_shortfalls
from eeginfo.studies.contrast.verdicts.noisier_side import channel_noise_table
from eeginfo.studies.contrast.verdicts.rechecks import recheck_recordings
from eeginfo.studies.contrast.verdicts.requested_rechecks import recheck_requested
from eeginfo.studies.contrast.verdicts.requests import every_request
from eeginfo.studies.contrast.verdicts.tables import compare_channels, verdicts_table

SCREENED = ["lz1", "c_n", "psi_p1"]


@dataclass(frozen=True)
class Pool:
    """The tables that the workflow would publish for all simulated recordings."""

    recordings: pd.DataFrame
    epochs: pd.DataFrame
    values: pd.DataFrame
    rechecks: pd.DataFrame
    channel_values: pd.DataFrame
    channel_rechecks: pd.DataFrame
    confounds: pd.DataFrame
    noise: pd.DataFrame

    def subset(self, subjects: Sequence[str]) -> "Pool":
        return Pool(*(table[table["subject"].isin(subjects)] for table in vars(self).values()))

    def verdicts(
        self, design: pd.DataFrame, layout: Layout, resampling: Resampling, maps: bool = True
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Screen this design's subjects, and return the verdicts on measures and on channels.

        Only a pool with all of `SCREENED` is screened. Without `maps`, the second table is empty.
        """
        study = self.subset(design["subject"].unique())
        design = design.merge(study.recordings[["subject", "condition"]])
        screened = study.values[study.values["measure"].isin(SCREENED)]
        if screened["measure"].nunique() == len(SCREENED):
            scores = screened_scores(screened, design, layout.conditions, iqr_factor=1.5)
            outliers = exclusions(scores, design["subject"].unique(), share=0.5)
            design = without_outliers(design, outliers)
        verdict_settings = VerdictSettings(
            primary=[], smallest_effect=None, highpass=1, pools=False
        )
        settings = layout, verdict_settings, resampling
        judge = Judge(
            design, study.recordings, study.epochs, *settings, study.confounds, study.noise
        )
        table = verdicts_table(study.values, study.rechecks, judge)
        if not maps:
            return table, pd.DataFrame()
        by_channel = study.channel_values, study.channel_rechecks
        return table, compare_channels(*by_channel, judge, [Part.VERDICT])


def make_pool(
    sources: Sequence[Source],
    preparation: Preparation,
    calls: Sequence[Call],
    groups: Mapping[str, str],
) -> Pool:
    """Clean, measure and recheck the recordings.

    Unlike in a real run, the noise and the high-pass are equalised once over the whole pool, and
    not in each study.
    """
    cleanings = {cleaning.subject: cleaning for cleaning, _ in fit_cleanings(sources, preparation)}
    segments: list[Segment] = []
    reports = []
    for source in sources:
        epochs_of_file: list[Segment] = []
        report = stream_segments(
            source, preparation, epochs_of_file.append, cleanings.get(source.subject)
        )
        if report.has_usable_epochs:
            reports.append(report)
            segments += epochs_of_file
    measures = [(load_compute(Path(call.file)), call) for call in calls]
    qualities = list(assess_recordings(segments, 1, pool=False))
    shortfalls = noise_shortfalls(qualities, groups)
    confounds = confounds_table(reports)
    cells = confounds[CELL].drop_duplicates()
    everyone = Design(
        cells.assign(group=[groups.get(subject, "") for subject in cells["subject"]]),
        list(cells["condition"].unique()),
        list(dict.fromkeys(groups.values())),
    )
    without_floors = [(compute, replace(call, has_floor=False)) for compute, call in measures]
    values = table_of(Value, measure_recordings(measures, segments))
    rechecked = [
        *recheck_recordings(without_floors, segments, shortfalls, seed=1),
        *recheck_requested(measures, segments, every_request(confounds, everyone)),
    ]
    rechecks = table_of(Value, rechecked)
    kept = kept_table(reports)
    channel_values = collect.channel_values_table(values, kept, {})
    return Pool(
        kept,
        tabulate_epochs(table_of(Report, reports)),
        values,
        rechecks,
        channel_values,
        collect.rechecked_channels(rechecks, channel_values["channel"].unique()),
        confounds,
        channel_noise_table(qualities, list(preparation.variants)),
    )
