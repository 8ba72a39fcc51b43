import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import write_table
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.networks.effects import network_effects
from eeginfo.studies.networks.weights import edge_dataset, load_design, measure_dataset

with current_job() as job:
    params = job.params
    design = load_design(job.input.design, params.factors)
    graphs = dict(zip(params.cases, map(np.load, job.input.graphs), strict=True))
    effects = network_effects(
        edge_dataset(design, graphs),
        measure_dataset(design, graphs),
        Resampling(params.seed, params.permutations, confidence=1 - LEVEL),
        params.nbs_threshold,
    )
    write_table(job.output.verdicts, effects.verdicts)
    write_table(job.output.edge_effects, effects.edges)
    write_table(job.output.nbs, effects.components)
