from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.inference.confounds.requests import flagged_requests
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.designs.datasets import design_of
from eeginfo.studies.contrast.designs.table import without_outliers

with current_job() as job:
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    confounds = read_table(job.input.confounds)
    requests = flagged_requests(confounds, design_of(design, job.params.layout))
    for subjects, path in zip(job.params.subjects, job.output, strict=True):
        write_records(path, (request for request in requests if request.subject in subjects))
