from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.studies.contrast.robustness.coverage import simulate_coverage

with current_job() as job:
    params = job.params
    n = int(job.wildcards.n)
    write_records(job.output[0], simulate_coverage(n, params.simulations, params.resampling))
