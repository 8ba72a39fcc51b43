from eeginfo.contrast.pairs import included, pair_up
from eeginfo.jobs import current_job, read_records
from eeginfo.robustness.reliability import reliability_rows
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    conditions, subjects = job.params.conditions, included(read_tsv(job.input.outliers))
    first, second = (
        pair_up(read_records(job.input[half]), subjects, conditions) for half in ("first", "second")
    )
    write_tsv(job.output[0], reliability_rows(first, second, conditions))
