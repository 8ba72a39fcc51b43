from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.validation.contrast.verdicts import SCENARIOS, simulate_verdicts

with current_job() as job:
    scenarios = SCENARIOS[job.wildcards.design]()
    write_records(job.output[0], simulate_verdicts(scenarios, job.params.seed))
