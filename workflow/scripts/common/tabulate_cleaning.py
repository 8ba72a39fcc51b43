from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import table_of, write_in_parts, write_table
from eeginfo.recordings.cleaning import tables
from eeginfo.recordings.cleaning.record import Example, read_cleanings
from eeginfo.recordings.report import Report

with current_job() as job:
    reports = table_of(Report, read_records(Report, job.input.reports))
    cleanings = read_cleanings(job.input.cleanings)
    write_table(job.output.cleaning, tables.cleaning_table(cleanings, reports))
    examples = tables.sorted_by_subject(read_records(Example, job.input.examples))
    columns = tables.with_unit(tables.TRACE_COLUMNS, cleanings.unit)
    write_in_parts(job.output.traces, columns, map(tables.trace_rows, examples))
    columns = tables.with_unit(tables.SPECTRUM_COLUMNS, cleanings.unit)
    write_in_parts(job.output.spectra, columns, map(tables.spectrum_rows, examples))
