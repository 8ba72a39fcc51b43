from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import write_table
from eeginfo.studies.networks.doubt_files import load_judge

with current_job() as job:
    params = job.params
    judge = load_judge(job.input, params.factors, params.cases, params.bands)
    write_table(job.output[0], judge.table(params.power_bands.values()))
