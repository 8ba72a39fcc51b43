import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import write_in_parts
from eeginfo.studies.triplets.tables import COLUMNS, PatientTables

with current_job() as job:
    params = job.params
    bands = dict(zip(params.bands, map(np.load, job.input), strict=True))
    tables = PatientTables(params.patient, bands, params.analysis, params.fixed)
    for name, path in job.output.items():
        print("Writing", path)
        write_in_parts(path, COLUMNS[name], getattr(tables, name)())
