import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import write_table
from eeginfo.studies.contrast.simulation import cohort_processes, true_values

with current_job() as job:
    rows = [
        {"subject": subject, "condition": condition, "outlier": process.outlier}
        | true_values(process.model())
        for subject, condition, process in cohort_processes(job.params.seed, job.params.cohort)
    ]
    write_table(job.output[0], pd.DataFrame(rows))
