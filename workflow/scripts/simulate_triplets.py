from pathlib import Path

from eeginfo.jobs import current_job
from eeginfo.seeds import random_stream
from eeginfo.simulate.designs import simulated_patients
from eeginfo.simulate.edf import write_edf
from eeginfo.simulate.grids import SFREQ, grid_recording
from eeginfo.tsv import write_tsv

with current_job() as job:
    files, contacts = [], []
    for patient, path in zip(simulated_patients(), map(Path, job.output.edf), strict=True):
        x = grid_recording(patient.subject, random_stream(job.params.seed, "grid", patient.subject))
        write_edf(path, x, SFREQ, [electrode.channel for electrode in patient.electrodes])
        files.append({"subject": patient.subject, "path": path.name, "outcome": patient.outcome})
        contacts += [{"subject": patient.subject} | vars(e) for e in patient.electrodes]
    write_tsv(job.output.sheet, files)
    write_tsv(job.output.electrodes, contacts)
