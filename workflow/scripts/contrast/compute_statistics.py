from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.designs.datasets import differences_table, paired_dataset
from eeginfo.studies.contrast.effects.tables import (
    effects_table,
    kendall_table,
    summary_table,
    wilcoxon_table,
)

with current_job() as job:
    layout, resampling = job.params.layout, job.params.resampling
    subjects = read_table(job.input.outliers)
    if not job.params.everyone:
        subjects = subjects[~subjects["excluded"]]
    dataset = paired_dataset(read_table(job.input.measures), subjects["subject"].tolist(), layout)
    write_table(job.output.differences, differences_table(dataset))
    write_table(job.output.summary, summary_table(dataset))
    write_table(job.output.effects, effects_table(dataset, layout.robust_scale, resampling))
    write_table(job.output.wilcoxon, wilcoxon_table(dataset, resampling))
    write_table(job.output.kendall, kendall_table(dataset))
