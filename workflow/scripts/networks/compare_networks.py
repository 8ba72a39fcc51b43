from eeginfo.core.jobs import current_job
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import write_table
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.networks.doubt_files import load_judge
from eeginfo.studies.networks.effects import network_effects
from eeginfo.studies.networks.weights import edge_dataset, measure_dataset

with current_job() as job:
    params = job.params
    judge = load_judge(job.input, params.factors, params.cases, params.bands, job.input.rechecked)
    design, graphs = judge.treatment.design, judge.graphs
    effects = network_effects(
        edge_dataset(design, graphs),
        measure_dataset(design, graphs),
        Resampling(params.seed, params.permutations, confidence=1 - LEVEL),
        params.nbs_threshold,
        judge.criteria,
    )
    write_table(job.output.verdicts, effects.verdicts)
    write_table(job.output.edge_effects, effects.edges)
    write_table(job.output.nbs, effects.components)
