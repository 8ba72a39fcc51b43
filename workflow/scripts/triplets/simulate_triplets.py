from pathlib import Path

import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import write_table
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.triplets.simulation import SFREQ, grid_recording, simulated_patients

COLUMNS = ["subject", "channel", "row", "column", "resected"]

with current_job() as job:
    files, contacts = [], []
    for patient, path in zip(simulated_patients(), map(Path, job.output.edf), strict=True):
        x = grid_recording(patient.subject, random_stream(job.params.seed, "grid", patient.subject))
        write_edf(path, x, SFREQ, [electrode.channel for electrode in patient.electrodes])
        files.append({"subject": patient.subject, "path": path.name, "outcome": patient.outcome})
        contacts += [{"subject": patient.subject} | vars(e) for e in patient.electrodes]
    write_table(job.output.sheet, pd.DataFrame(files))
    write_table(job.output.electrodes, pd.DataFrame(contacts, columns=COLUMNS))
