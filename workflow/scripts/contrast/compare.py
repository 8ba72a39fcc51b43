from pathlib import Path

import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.designs.associations import associations_table
from eeginfo.studies.contrast.designs.comparisons import comparisons_table
from eeginfo.studies.contrast.designs.models import models_table
from eeginfo.studies.contrast.designs.prediction import prediction_table
from eeginfo.studies.contrast.designs.table import read_design, without_outliers

with current_job() as job:
    layout, resampling = job.params.layout, job.params.resampling
    values, powers = read_table(job.input.measures), read_table(job.input.powers)
    everyone = read_design(job.input.design)
    screened = without_outliers(everyone, read_table(job.input.outliers))
    tables: dict[str, pd.DataFrame] = {}
    for design, paths in [(screened, job.output.screened), (everyone, job.output.everyone)]:
        if not tables or len(screened) < len(everyone):
            tables = {
                "comparisons": comparisons_table(values, design, layout, resampling),
                "models": models_table(values, design, layout),
                "associations": associations_table(values, design, layout, resampling),
                "prediction": prediction_table(values, powers, design, layout, resampling),
            }
        for path in paths:
            write_table(path, tables[Path(path).stem])
