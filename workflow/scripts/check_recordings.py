from eeginfo.contrast.collect import RECORDING_COLUMNS, published_rows
from eeginfo.jobs import current_job, read_records
from eeginfo.recordings.cohort import check_cohort
from eeginfo.tsv import write_tsv

with current_job() as job:
    reports = published_rows(read_records(job.input), condition=job.params.conditions)
    check_cohort(reports)
    rows = [report | {"channels": ", ".join(report["channels"])} for report in reports]
    write_tsv(job.output[0], rows, RECORDING_COLUMNS)
