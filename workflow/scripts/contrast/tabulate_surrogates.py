import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.designs.per_comparison import write_each
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.robustness.grid import SURROGATES
from eeginfo.studies.contrast.robustness.surrogates import surrogates_table
from eeginfo.studies.contrast.values.collect import read_values

with current_job() as job:
    layout = job.params.layout
    real = read_table(job.input.measures)
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    tables = []
    for kind in SURROGATES:
        values = read_values(job.input[kind], layout.regions)
        tables.append(surrogates_table(kind, values, real, design, layout, job.params.resampling))
    write_each(job.output, pd.concat(tables), layout)
