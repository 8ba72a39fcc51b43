from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.segment import segment_writer

with current_job() as job:
    reports = []
    with segment_writer(Path(job.output.segments)) as keep:
        for source in job.params.sources:
            print("Reading", source.path)
            reports.append(stream_segments(source, job.params.preparation, keep))
    write_records(job.output.reports, reports)
