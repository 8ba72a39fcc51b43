from eeginfo.contrast.layout import Layout
from eeginfo.contrast.pairs import included, pair_up
from eeginfo.contrast.ranking import COLUMNS, ranking_rows
from eeginfo.contrast.sample_size import sample_size_rows
from eeginfo.jobs import current_job
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    layout, subjects = Layout(**job.params.layout), included(read_tsv(job.input.outliers))
    pairs = pair_up(read_tsv(job.input.measures), subjects, layout.conditions)
    write_tsv(
        job.output.ranking,
        ranking_rows(pairs, layout, job.params.seed, job.params.resamples),
        COLUMNS,
    )
    write_tsv(job.output.sample_size, sample_size_rows(read_tsv(job.input.effects)))
