from eeginfo.core.jobs import current_job
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.designs.datasets import measures_dataset
from eeginfo.studies.contrast.designs.per_comparison import write_each
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.effects.ranking import ranking_table
from eeginfo.studies.contrast.effects.sample_size import sample_size_table

with current_job() as job:
    layout = job.params.layout
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    dataset = measures_dataset(read_table(job.input.measures), design, layout)
    ranking = ranking_table(dataset, layout.robust_scale, job.params.resampling)
    write_each(job.output.ranking, ranking, layout)
    sizes = sample_size_table(read_table(job.input.comparisons), job.params.power)
    write_each(job.output.sample_size, sizes, layout)
