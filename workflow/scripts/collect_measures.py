from eeginfo.contrast.collect import MEASURE_COLUMNS, published_rows
from eeginfo.jobs import current_job, read_records
from eeginfo.recordings.cohort import of_kept
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    records = of_kept(read_records(job.input.measured), read_tsv(job.input.checked))
    write_tsv(job.output[0], published_rows(records, **job.params.order), MEASURE_COLUMNS)
