from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.effects import paired
from eeginfo.studies.contrast.effects.pairs import included, pair_up

with current_job() as job:
    layout, outliers = job.params.layout, read_table(job.input.outliers)
    subjects = outliers["subject"].tolist() if job.params.everyone else included(outliers)
    pairs = pair_up(read_table(job.input.measures), subjects, layout.conditions)
    write_table(job.output.differences, pairs)
    write_table(job.output.summary, paired.summary_table(pairs, layout))
    write_table(job.output.effects, paired.effects_table(pairs, layout, job.params.resampling))
    write_table(job.output.wilcoxon, paired.wilcoxon_table(pairs, layout))
    write_table(job.output.kendall, paired.kendall_table(pairs, layout))
