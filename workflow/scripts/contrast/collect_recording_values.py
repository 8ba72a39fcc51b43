from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.values.collect import read_values
from eeginfo.studies.contrast.values.recording_values import recording_values_table

with current_job() as job:
    table = recording_values_table(
        read_values(job.input.measured, job.params.regions, with_parts=True),
        read_records(Report, job.input.reports),
        job.params.rows,
        kept=read_table(job.input.checked),
        skipped=read_table(job.input.skipped),
        outliers=read_table(job.input.outliers),
        order=job.params.order,
    )
    write_table(job.output[0], table)
