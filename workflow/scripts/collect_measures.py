from eeginfo.contrast.collect import MEASURE_COLUMNS, published_rows
from eeginfo.jobs import current_job, read_records
from eeginfo.tsv import write_tsv

with current_job() as job:
    rows = published_rows(read_records(job.input.measured), **job.params.order)
    write_tsv(job.output[0], rows, MEASURE_COLUMNS)
