from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.recordings.cleaning.record import read_cleanings
from eeginfo.recordings.segment import segment_writer
from eeginfo.studies.contrast.courses.sliding_windows import write_sliding_windows

with current_job() as job:
    params = job.params
    cleanings = read_cleanings(job.input.cleanings)
    with segment_writer(Path(job.output.segments)) as writer:
        reports = list(
            write_sliding_windows(
                params.sources, params.preparation, params.course, cleanings, writer
            )
        )
    write_records(job.output.reports, reports)
