from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.contrast.values.assessment import assess_recordings

with current_job() as job:
    segments = load_segments(Path(job.input.segments))
    write_records(job.output[0], assess_recordings(segments, job.params.max_order, job.params.pool))
