from eeginfo.contrast.checks.reliability import reliability_table
from eeginfo.contrast.measuring.collect import read_values
from eeginfo.contrast.statistics.pairs import included, pair_up
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table

with current_job() as job:
    layout, subjects = job.params.layout, included(read_table(job.input.outliers))
    first = pair_up(read_values(job.input.first), subjects, layout.conditions)
    second = pair_up(read_values(job.input.second), subjects, layout.conditions)
    write_table(job.output[0], reliability_table(first, second, layout))
