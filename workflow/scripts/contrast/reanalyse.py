from eeginfo.contrast.checks.reanalysis import Reanalysis
from eeginfo.contrast.measuring.call import Value
from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records, write_records
from eeginfo.publishing.tsv import read_table
from eeginfo.recordings.report import Report

with current_job() as job:
    params, kept = job.params, set(read_table(job.input.checked)["subject"])
    reanalysis = Reanalysis(params.preparation, params.calls, params.seed)
    values: list[Value] = []
    for source, report in zip(
        params.sources, read_records(Report, [job.input.reports]), strict=True
    ):
        if source.subject in kept:
            print("Reading", source.path)
            values += reanalysis.run(params.task, source, report)
    write_records(job.output[0], values)
