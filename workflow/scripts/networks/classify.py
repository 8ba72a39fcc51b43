import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, where, write_table
from eeginfo.studies.networks.classification import COLUMNS, classification_table
from eeginfo.studies.networks.subgroups import conditions_with_groups

with current_job() as job:
    params, power = job.params, read_table(job.input[0])
    tables = [
        classification_table(
            where(power, condition=condition), groups, protocol, params.settings, params.seed
        ).assign(condition=condition)
        for condition in conditions_with_groups(power, params.factors)
        for groups in params.comparisons
        for protocol in ("paper", "nested")
    ]
    write_table(job.output[0], pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS))
