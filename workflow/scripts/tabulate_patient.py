import numpy as np

from eeginfo.jobs import current_job
from eeginfo.triplets.grid import Patient
from eeginfo.triplets.tables import COLUMNS, PatientTables
from eeginfo.tsv import write_tsv

with current_job() as job:
    settings = job.params.settings
    bands = dict(zip(settings["bands"], map(np.load, job.input), strict=True))
    tables = PatientTables(Patient.from_dict(job.params.patient), bands, settings)
    for name, path in job.output.items():
        print("Writing", path)
        write_tsv(path, getattr(tables, name)(), COLUMNS[name])
