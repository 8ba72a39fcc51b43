from itertools import cycle, product

import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import write_table
from eeginfo.recordings.report import Report
from eeginfo.studies.triplets.differences import Measured, differences_table, file_table

with current_job() as job:
    params = job.params
    bands: dict[str, list[Measured]] = {band: [] for band in params.bands}
    for band, path in zip(cycle(params.bands), job.input.analysed):
        with np.load(path) as arrays:
            files = [params.files[label] for label in arrays["files"]]
            bands[band] += zip(files, arrays["file_windows"], arrays["file_values"], strict=True)
            channels = [params.channels[index] for index in arrays["contacts"]]
    values = file_table(bands, params.estimators, channels)
    write_table(job.output.file_values, values)

    noisy_states = {
        params.files[report.condition].state
        for report in read_records(Report, [job.input.reports])
        if report.condition in params.files
        and report.has_usable_epochs
        and any(hint.kind == "mains" for hint in report.hints)
    }
    line_noise = set(product(noisy_states, params.bands_with_mains))
    differences = differences_table(values, params.states, params.seed, line_noise=line_noise)
    write_table(job.output.differences, differences)
