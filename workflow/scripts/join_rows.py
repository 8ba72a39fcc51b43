from eeginfo.jobs import current_job, read_records
from eeginfo.tsv import write_tsv

with current_job() as job:
    write_tsv(job.output[0], read_records(job.input))
