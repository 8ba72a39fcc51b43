from pathlib import Path

from eeginfo.jobs import current_job, write_json
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.segment import save_segments
from eeginfo.recordings.source import Preparation, Source

with current_job() as job:
    preparation = Preparation(**job.params.preparation)
    segments, reports = [], []
    for source in job.params.sources:
        print("Reading", source["path"])
        variants, report = prepare(Source(**source), preparation)
        segments += variants
        reports.append(report)
    save_segments(Path(job.output.segments), segments)
    write_json(job.output.reports, reports)
