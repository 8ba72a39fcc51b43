from pathlib import Path

import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import write_table
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.networks.simulation import NETWORK_CHANNELS, SFREQ, group_recording

with current_job() as job:
    rows = []
    for person, path in zip(job.params.participants, map(Path, job.output.edf), strict=True):
        rng = random_stream(job.params.seed, "group", person.subject)
        write_edf(path, group_recording(person.group.lower(), rng), SFREQ, NETWORK_CHANNELS)
        rows.append(vars(person) | {"path": path.name})
    write_table(job.output.sheet, pd.DataFrame(rows))
