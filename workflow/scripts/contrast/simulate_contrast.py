from pathlib import Path

import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import write_table
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.contrast.simulation import CHANNELS, SFREQ, cohort_processes

with current_job() as job:
    rows = []
    processes = cohort_processes(job.params.seed, job.params.cohort)
    for (subject, condition, process), path in zip(processes, job.output.edf, strict=True):
        rng = random_stream(job.params.seed, "samples", subject, condition)
        write_edf(Path(path), process.sample(job.params.seconds * SFREQ, rng), SFREQ, CHANNELS)
        rows.append({"subject": subject, "condition": condition, "path": Path(path).name})
    write_table(job.output.sheet, pd.DataFrame(rows))
