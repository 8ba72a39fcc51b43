from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.validation import network_verdicts
from eeginfo.validation.contrast.verdicts import SCENARIOS, simulate_verdicts

with current_job() as job:
    scenarios = (SCENARIOS | {"networks": network_verdicts.scenarios})[job.wildcards.design]()
    write_records(job.output[0], simulate_verdicts(scenarios, job.params.seed))
