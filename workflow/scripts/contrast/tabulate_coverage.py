from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import table_of, write_table
from eeginfo.studies.contrast.robustness.coverage import Coverage

with current_job() as job:
    write_table(job.output[0], table_of(Coverage, read_records(Coverage, job.input)))
