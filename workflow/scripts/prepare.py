from pathlib import Path

from eeginfo.jobs import current_job, write_json
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.segment import segment_writer
from eeginfo.recordings.source import Preparation, Source

with current_job() as job:
    preparation, reports = Preparation(**job.params.preparation), []
    with segment_writer(Path(job.output.segments)) as keep:
        for source in job.params.sources:
            print("Reading", source["path"])
            reports.append(stream_segments(Source(**source), preparation, keep))
    write_json(job.output.reports, reports)
