from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.triplets.resection import COLUMNS, resection_table
from eeginfo.studies.triplets.state_tables import in_state, write_by_state

with current_job() as job:
    params = job.params
    tables = zip(params.patients, map(read_table, job.input.electrodes), strict=True)
    parts = (
        (state, resection_table(patient, in_state(electrodes, state), params.seed))
        for patient, electrodes in tables
        for state in params.states
    )
    write_by_state(job.output[0], COLUMNS, params.states, parts)
