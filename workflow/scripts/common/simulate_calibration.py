from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.stats.calibration import simulate_all
from eeginfo.validation.scenarios import SCENARIOS

with current_job() as job:
    write_records(job.output[0], simulate_all(SCENARIOS[job.wildcards.family](), job.params.seed))
