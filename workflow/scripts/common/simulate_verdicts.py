from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.validation import network_verdicts
from eeginfo.validation.contrast import predictors
from eeginfo.validation.contrast.verdicts import SCENARIOS, simulate_verdicts

with current_job() as job:
    others = {"networks": network_verdicts.scenarios, "predictors": predictors.scenarios}
    scenarios = (SCENARIOS | others)[job.wildcards.design]()
    write_records(job.output[0], simulate_verdicts(scenarios, job.params.seed))
