from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.recordings.report import Report
from eeginfo.report.review.data import Entry
from eeginfo.report.review.index import write_index

with current_job() as job:
    outlines = job.params.outlines
    reports = {name: read_records(Report, job.input[f"{name}_reports"]) for name in outlines}
    results = Path(job.output[0]).parents[1]
    write_index(results, outlines, reports, read_records(Entry, job.input.entries))
