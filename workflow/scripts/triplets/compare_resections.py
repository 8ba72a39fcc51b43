from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_in_parts
from eeginfo.studies.triplets.resection import COLUMNS, resection_table

with current_job() as job:
    tables = (
        resection_table(patient, read_table(path), job.params.seed)
        for patient, path in zip(job.params.patients, job.input.electrodes, strict=True)
    )
    write_in_parts(job.output[0], COLUMNS, tables)
