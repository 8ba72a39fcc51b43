from eeginfo.command.calibration import SCENARIOS
from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.stats.calibration import simulate

with current_job() as job:
    rates = []
    for scenario in SCENARIOS[job.wildcards.family]():
        print(scenario.test, scenario.case, sep=": ")
        rates += simulate(scenario, job.params.seed)
    write_records(job.output[0], rates)
