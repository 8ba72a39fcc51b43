from pathlib import Path

import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.inference.associations import correlate
from eeginfo.inference.design_table import read_design
from eeginfo.inference.models import fit_models
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.designs.datasets import measures_dataset
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.effects.prediction import prediction_table
from eeginfo.studies.contrast.effects.tables import comparisons_table

with current_job() as job:
    layout, resampling = job.params.layout, job.params.resampling
    values, powers = read_table(job.input.measures), read_table(job.input.powers)
    everyone = read_design(job.input.design)
    screened = without_outliers(everyone, read_table(job.input.outliers))
    tables: dict[str, pd.DataFrame] = {}
    for design, paths in [(screened, job.output.screened), (everyone, job.output.everyone)]:
        # If nobody is excluded, both cohorts have the same tables.
        if not tables or len(screened) < len(everyone):
            dataset = measures_dataset(values, design, layout)
            tables = {
                "comparisons": comparisons_table(dataset, resampling),
                "models": fit_models(dataset),
                "associations": correlate(dataset, layout.scores, resampling.confidence),
                "prediction": prediction_table(values, powers, design, layout, resampling.seed),
            }
        for path in paths:
            write_table(path, tables[Path(path).stem])
