import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.inference.design import CELL
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.networks.comparison import GroupComparison
from eeginfo.studies.networks.paper_doubts import with_doubts

with current_job() as job:
    params = job.params
    graphs = dict(zip(params.cases, map(np.load, job.input.graphs), strict=True))
    cells = read_table(job.input.design)[CELL].merge(read_table(job.input.subjects), how="left")
    comparison = GroupComparison(cells, params.factors, graphs, params.seed)
    metrics = comparison.metrics()
    write_table(job.output.metrics, metrics)
    write_table(job.output.split_half, comparison.split_half(metrics))
    separation = comparison.separation(params.permutations)
    write_table(job.output.separation, with_doubts(separation, read_table(job.input.doubts)))
    write_table(job.output.mds, comparison.mds())
    write_table(job.output.embedding, comparison.embedding(params.max_distortion))
