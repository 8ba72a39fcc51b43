import numpy as np

from eeginfo.jobs import current_job
from eeginfo.networks.comparison import EMBEDDING_COLUMNS, Comparison
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    params = job.params
    graphs = dict(zip(map(tuple, params.cases), map(np.load, job.input.graphs), strict=True))
    comparison = Comparison(read_tsv(job.input.subjects), params.groups, graphs, params.seed)
    metrics = list(comparison.metrics())
    write_tsv(job.output.metrics, metrics)
    write_tsv(job.output.split_half, comparison.split_half(metrics))
    write_tsv(job.output.separation, comparison.separation(params.settings["permutations"]))
    write_tsv(job.output.mds, comparison.mds())
    embedding = comparison.embedding(params.settings["max_distortion"])
    write_tsv(job.output.embedding, embedding, EMBEDDING_COLUMNS)
