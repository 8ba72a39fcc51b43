from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import table_of, write_table
from eeginfo.stats.calibration import Rate

with current_job() as job:
    write_table(job.output[0], table_of(Rate, read_records(Rate, job.input)))
