import pandas as pd

from eeginfo.contrast.checks.grid import SURROGATES
from eeginfo.contrast.checks.surrogates import surrogates_table
from eeginfo.contrast.measuring.collect import read_values
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table

with current_job() as job:
    params, real = job.params, read_table(job.input.differences)
    tables = [
        surrogates_table(kind, read_values(job.input[kind]), real, params.layout, params.resampling)
        for kind in SURROGATES
    ]
    write_table(job.output[0], pd.concat(tables))
