from eeginfo.contrast.statistics.ranking import ranking_table
from eeginfo.contrast.statistics.sample_size import sample_size_table
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table

with current_job() as job:
    pairs = read_table(job.input.differences)
    write_table(job.output.ranking, ranking_table(pairs, job.params.layout, job.params.resampling))
    write_table(job.output.sample_size, sample_size_table(read_table(job.input.effects)))
