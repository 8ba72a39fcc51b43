from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.stats.calibration import simulate_all
from eeginfo.validation.contrast.verdicts import SCENARIOS

with current_job() as job:
    write_records(job.output[0], simulate_all(SCENARIOS[job.wildcards.design](), job.params.seed))
