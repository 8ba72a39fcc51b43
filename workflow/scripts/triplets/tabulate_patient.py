import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.studies.triplets.state_tables import write_by_state
from eeginfo.studies.triplets.tables import COLUMNS, PatientTables

with current_job() as job:
    params = job.params
    paths = iter(job.input)
    by_state = {
        state: PatientTables(
            params.patient,
            {band: np.load(next(paths)) for band in params.bands},
            params.analysis,
            params.fixed,
        )
        for state in params.states
    }
    for name, path in job.output.items():
        print("Writing", path)
        parts = ((state, part) for state in by_state for part in getattr(by_state[state], name)())
        write_by_state(path, COLUMNS[name], params.states, parts)
