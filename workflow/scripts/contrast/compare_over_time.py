from eeginfo.core.jobs import current_job
from eeginfo.errors import InputError
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.designs.table import read_design, without_outliers
from eeginfo.studies.contrast.responses.tables import time_effects_table, trial_courses_table
from eeginfo.studies.contrast.values.collect import read_values

with current_job() as job:
    params = job.params
    kept = read_table(job.input.recordings)
    values = read_values(job.input.measured, params.layout.regions)
    if values.empty:
        raise InputError("contrast.trials.window: no window fits into the trials. Shorten it.")
    courses = trial_courses_table(values, kept, params.order)
    cells = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    effects = time_effects_table(
        courses, cells, params.layout, params.verdict_settings.primary, params.resampling
    )
    write_table(job.output.trial_courses, courses)
    write_table(job.output.time_effects, effects)
