from eeginfo.jobs import current_job, write_json
from eeginfo.robustness.coverage import coverage_rows

with current_job() as job:
    write_json(job.output[0], list(coverage_rows(int(job.wildcards.n), **job.params.settings)))
