import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.networks.classification import classification_table

with current_job() as job:
    params, power = job.params, read_table(job.input[0])
    tables = [
        classification_table(power, groups, protocol, params.settings, params.seed)
        for groups in params.comparisons
        for protocol in ("paper", "nested")
    ]
    write_table(job.output[0], pd.concat(tables))
