from eeginfo.contrast import statistics
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.pairs import pair_up
from eeginfo.jobs import current_job
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    layout = Layout(**job.params.layout)
    screened = read_tsv(job.input.outliers)
    subjects = [row["subject"] for row in screened if job.params.everyone or not row["excluded"]]
    pairs = pair_up(read_tsv(job.input.measures), subjects, layout.conditions)

    differences = statistics.difference_rows(pairs, subjects)
    effects = statistics.effect_rows(pairs, layout, job.params.seed, job.params.resamples)
    write_tsv(job.output.differences, differences, statistics.DIFFERENCE_COLUMNS)
    write_tsv(job.output.summary, statistics.summary_rows(pairs))
    write_tsv(job.output.effects, effects)
    write_tsv(job.output.wilcoxon, statistics.wilcoxon_rows(pairs))
    write_tsv(
        job.output.kendall, statistics.kendall_rows(pairs, layout), statistics.KENDALL_COLUMNS
    )
