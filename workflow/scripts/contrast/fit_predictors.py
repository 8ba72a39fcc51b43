from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import read_table, where, write_table
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.values.collect import read_values
from eeginfo.studies.contrast.values.recording_values import (
    read_recording_values,
    recording_values_table,
)
from eeginfo.studies.contrast.verdicts.predictors import acquisition_table, predictor_effects_table
from eeginfo.studies.contrast.verdicts.rechecks import LOW_BAND

with current_job() as job:
    params = job.params
    reports = read_records(Report, job.input.reports)
    rechecked = read_values(job.input.rechecked, params.layout.regions, with_parts=True)
    low_band = recording_values_table(
        where(rechecked, analysis=LOW_BAND),
        reports,
        params.rows,
        kept=read_table(job.input.checked),
        skipped=read_table(job.input.skipped),
        outliers=read_table(job.input.outliers),
        order=params.order,
    )
    table = predictor_effects_table(
        read_recording_values(job.input.recording_values),
        low_band,
        acquisition_table(reports, [row.recording for row in params.rows]),
        params.layout,
        params.verdict_settings,
        params.resampling,
    )
    write_table(job.output[0], table)
