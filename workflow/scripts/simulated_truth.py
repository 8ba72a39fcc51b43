from eeginfo.jobs import current_job
from eeginfo.simulate.cohort import cohort_processes
from eeginfo.simulate.truth import true_values
from eeginfo.tsv import write_tsv

with current_job() as job:
    rows = [
        {"subject": subject, "condition": condition, "outlier": process.outlier}
        | true_values(process.model())
        for subject, condition, process in cohort_processes(job.params.seed, job.params.cohort)
    ]
    write_tsv(job.output[0], rows)
