from eeginfo.core.jobs import current_job
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table, table_of, write_table
from eeginfo.studies.contrast.courses.correlations import correlations_table, effects_table
from eeginfo.studies.contrast.courses.external_signals import ExternalValue, read_external_signals
from eeginfo.studies.contrast.designs.table import without_outliers

with current_job() as job:
    params = job.params
    (sheet,) = params.reads
    correlations = correlations_table(
        read_table(job.input.courses, exact=True),
        table_of(ExternalValue, read_external_signals(sheet, params.code_page)),
        without_outliers(read_design(job.input.design), read_table(job.input.outliers)),
        params.seconds,
        params.layout,
    )
    write_table(job.output.correlations, correlations)
    write_table(job.output.effects, effects_table(correlations, params.layout, params.resampling))
