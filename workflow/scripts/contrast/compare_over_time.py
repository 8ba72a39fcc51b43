from functools import partial

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.errors import InputError
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.responses.eye_doubts import eye_courses_table
from eeginfo.studies.contrast.responses.tables import (
    time_effects_table,
    trial_courses_table,
    window_doubts,
)
from eeginfo.studies.contrast.values.collect import read_values
from eeginfo.studies.contrast.verdicts.judge import Judge

with current_job() as job:
    params = job.params
    kept = read_table(job.input.recordings)
    values = read_values(job.input.measured, params.layout.regions)
    if values.empty:
        raise InputError("contrast.trials.window: no window fits into the trials. Shorten it.")
    courses = trial_courses_table(values, kept, params.order)
    cells = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    settings = params.layout, params.verdict_settings, params.resampling
    epochs, confounds = read_table(job.input.epochs), read_table(job.input.confounds)
    decided = read_table(job.input.decided)
    doubts_on = partial(
        window_doubts,
        judge=Judge(cells, kept, epochs, *settings, confounds=confounds, decided=decided),
        eye_courses=eye_courses_table(read_records(Report, job.input.reports)),
        seconds=params.seconds,
    )
    effects = time_effects_table(
        courses, cells, params.layout, params.verdict_settings.primary, params.resampling, doubts_on
    )
    write_table(job.output.trial_courses, courses)
    write_table(job.output.time_effects, effects)
