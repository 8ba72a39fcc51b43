from eeginfo.jobs import current_job
from eeginfo.triplets.resection import COLUMNS, resection_rows
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    rows = (
        row
        for (subject, outcome), path in zip(job.params.outcomes, job.input.electrodes, strict=True)
        for row in resection_rows(subject, outcome, read_tsv(path), job.params.seed)
    )
    write_tsv(job.output[0], rows, COLUMNS)
