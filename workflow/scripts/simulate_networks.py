from pathlib import Path

from eeginfo.jobs import current_job
from eeginfo.seeds import random_stream
from eeginfo.simulate.designs import NETWORK_CHANNELS
from eeginfo.simulate.edf import write_edf
from eeginfo.simulate.groups import SFREQ, group_recording
from eeginfo.tsv import write_tsv

with current_job() as job:
    rows = []
    for person, path in zip(job.params.participants, map(Path, job.output.edf), strict=True):
        rng = random_stream(job.params.seed, "group", person["subject"])
        write_edf(path, group_recording(person["group"].lower(), rng), SFREQ, NETWORK_CHANNELS)
        rows.append(person | {"path": path.name})
    write_tsv(job.output.sheet, rows)
