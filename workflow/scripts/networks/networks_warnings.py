from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.networks.notices import table_warnings
from eeginfo.networks.power import Power
from eeginfo.publishing.tsv import read_table, table_of
from eeginfo.recordings.notices import recording_warnings, skip_warnings, write_warnings
from eeginfo.recordings.report import Report

with current_job() as job:
    reports = table_of(Report, read_records(Report, job.input.reports))
    power = table_of(Power, read_records(Power, job.input.power))
    lines = skip_warnings(read_table(job.input.skipped))
    lines += recording_warnings(read_table(job.input.kept), [reports, power])
    for path in job.input.noted:
        lines += table_warnings(read_table(path))
    write_warnings(job.output[0], lines)
