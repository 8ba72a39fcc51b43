from eeginfo.contrast.measuring.collect import epoch_values_table, measures_table, read_values
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table

with current_job() as job:
    values, kept = read_values(job.input.measured), read_table(job.input.checked)
    write_table(job.output.measures, measures_table(values, kept, job.params.order))
    write_table(job.output.epoch_values, epoch_values_table(values, kept, job.params.order))
