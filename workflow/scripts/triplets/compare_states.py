from itertools import cycle

import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import write_table
from eeginfo.studies.triplets.differences import Measured, differences_table, file_table

with current_job() as job:
    params = job.params
    bands: dict[str, list[Measured]] = {band: [] for band in params.bands}
    for band, path in zip(cycle(params.bands), job.input):
        with np.load(path) as arrays:
            files = [params.files[label] for label in arrays["files"]]
            bands[band] += zip(files, arrays["file_windows"], arrays["file_values"], strict=True)
            channels = [params.channels[index] for index in arrays["contacts"]]
    values = file_table(bands, params.estimators, channels)
    write_table(job.output.file_values, values)
    write_table(job.output.differences, differences_table(values, params.states, params.seed))
