from pathlib import Path

from eeginfo.jobs import current_job, write_json
from eeginfo.recordings.quality import assess
from eeginfo.recordings.segment import load_segments

with current_job() as job:
    segments = load_segments(Path(job.input.segments))
    write_json(job.output[0], [assess(segment, job.params.max_order) for segment in segments])
