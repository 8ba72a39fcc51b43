from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records, write_records
from eeginfo.recordings.cleaning.record import read_cleanings
from eeginfo.recordings.report import Report
from eeginfo.report.review.pages import write_pages

with current_job() as job:
    params = job.params
    entries = write_pages(
        Path(params.results),
        job.wildcards.study,
        params.sources,
        params.preparation,
        read_records(Report, [job.input.reports]),
        read_cleanings(job.input.cleanings),
    )
    write_records(job.output[0], entries)
