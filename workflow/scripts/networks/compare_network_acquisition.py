from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records, write_records
from eeginfo.inference.confounds.flags import index_tests, tests_table
from eeginfo.inference.confounds.requests import flagged_requests
from eeginfo.publishing.tsv import read_table, table_of, write_table
from eeginfo.recordings.quality.confounds import kept_confounds
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import only_kept, tabulate_epochs
from eeginfo.studies.networks.doubt_files import with_condition
from eeginfo.studies.networks.method_kinds import INDEX_LEVELS
from eeginfo.studies.networks.weights import load_design

with current_job() as job:
    reports, kept = read_records(Report, job.input.reports), read_table(job.input.checked)
    design = load_design(job.input.design, job.params.factors)
    confounds = with_condition(kept_confounds(reports, kept))
    write_table(job.output.confounds, confounds)
    tests = index_tests(confounds, design, INDEX_LEVELS)
    write_table(job.output.confound_tests, tests_table(tests))
    write_table(job.output.epochs, only_kept(tabulate_epochs(table_of(Report, reports)), kept))
    requests = flagged_requests(confounds, design, INDEX_LEVELS)
    for subjects, path in zip(job.params.subjects, job.output.requests, strict=True):
        write_records(path, (request for request in requests if request.subject in subjects))
