from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import read_table, table_of
from eeginfo.recordings.notices import recording_warnings, skip_warnings, write_warnings
from eeginfo.recordings.report import Report
from eeginfo.triplets.notices import null_model_warnings

with current_job() as job:
    reports = table_of(Report, read_records(Report, job.input.reports))
    lines = skip_warnings(read_table(job.input.skipped))
    lines += recording_warnings(read_table(job.input.kept), [reports])
    for subject, path in zip(job.params.subjects, job.input.significance, strict=True):
        lines += null_model_warnings(subject, read_table(path))
    write_warnings(job.output[0], lines)
