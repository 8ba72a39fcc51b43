from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.stats.calibration import simulate_all

with current_job() as job:
    scenarios = job.params.scenarios.load()
    write_records(job.output[0], simulate_all(scenarios(), job.params.seed))
