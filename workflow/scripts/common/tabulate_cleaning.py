from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import table_of, write_in_parts, write_table
from eeginfo.recordings.cleaning import tables
from eeginfo.recordings.cleaning.record import Example, read_cleanings
from eeginfo.recordings.report import Report

with current_job() as job:
    reports = table_of(Report, read_records(Report, job.input.reports))
    cleanings = {cleaning.subject: cleaning for cleaning in read_cleanings(job.input.cleanings)}
    write_table(job.output.cleaning, tables.cleaning_table(cleanings, reports))
    examples = tables.sorted_by_subject(read_records(Example, job.input.examples))
    write_in_parts(job.output.traces, tables.TRACE_COLUMNS, map(tables.trace_rows, examples))
    write_in_parts(job.output.spectra, tables.SPECTRUM_COLUMNS, map(tables.spectrum_rows, examples))
