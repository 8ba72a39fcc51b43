from pathlib import Path

from eeginfo.jobs import current_job
from eeginfo.seeds import random_stream
from eeginfo.simulate.cohort import CHANNELS, SFREQ, cohort_processes
from eeginfo.simulate.edf import write_edf
from eeginfo.tsv import write_tsv

with current_job() as job:
    rows = []
    for (subject, condition, process), path in zip(
        cohort_processes(job.params.seed, job.params.cohort), job.output.edf, strict=True
    ):
        rng = random_stream(job.params.seed, "samples", subject, condition)
        write_edf(Path(path), process.sample(job.params.seconds * SFREQ, rng), SFREQ, CHANNELS)
        rows.append({"subject": subject, "condition": condition, "path": Path(path).name})
    write_tsv(job.output.sheet, rows)
