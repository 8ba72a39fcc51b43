from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.inference.confounds.flags import index_tests, tests_table
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.recordings.quality.confounds import kept_confounds
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.designs.datasets import design_of
from eeginfo.studies.contrast.designs.table import without_outliers

with current_job() as job:
    reports = read_records(Report, job.input.reports)
    confounds = kept_confounds(reports, read_table(job.input.checked))
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    tests = index_tests(confounds, design_of(design, job.params.layout))
    write_table(job.output.confounds, confounds)
    write_table(job.output.tests, tests_table(tests))
