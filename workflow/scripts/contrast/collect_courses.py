from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.measuring.call import WindowValue
from eeginfo.publishing.tsv import table_of, write_table
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.courses.table import course_table

with current_job() as job:
    values = table_of(WindowValue, read_records(WindowValue, job.input.measured))
    reports = table_of(Report, read_records(Report, job.input.reports))
    write_table(job.output[0], course_table(values, reports, job.params.seconds, job.params.layout))
