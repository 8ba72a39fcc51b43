from eeginfo.contrast.measuring.collect import measures_table, read_values
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table

with current_job() as job:
    values, kept = read_values(job.input.measured), read_table(job.input.checked)
    write_table(job.output[0], measures_table(values, kept, job.params.order))
