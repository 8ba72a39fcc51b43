from contextlib import ExitStack
from itertools import groupby
from pathlib import Path

from eeginfo.contrast.checks.reanalysis import Reanalysis, Recorded
from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records, write_records
from eeginfo.measuring.call import Value
from eeginfo.publishing.tsv import read_table
from eeginfo.recordings.cleaned.record import read_cleanings
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import segment_writer

with current_job() as job, ExitStack() as stack:
    params, checked = job.params, read_table(job.input.checked)
    kept = set(zip(checked["subject"], checked["condition"], strict=True))
    writer = stack.enter_context(segment_writer(Path(job.output[1]))) if params.elsewhere else None
    reanalysis = Reanalysis(params.preparation, params.calls, params.seed, params.elsewhere, writer)
    files = zip(params.sources, read_records(Report, [job.input.reports]), strict=True)
    cleanings = read_cleanings(job.input.cleanings)
    values: list[Value] = []
    for (subject, condition), own in groupby(
        files, lambda file: (file[0].subject, file[0].condition)
    ):
        if (subject, condition) in kept:
            print("Subject", subject)
            values += reanalysis.run(params.task, Recorded(list(own), cleanings.get(subject)))
    write_records(job.output[0], values)
