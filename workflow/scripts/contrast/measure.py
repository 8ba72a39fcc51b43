from pathlib import Path

from eeginfo.contrast.measuring.combining import measure_recordings
from eeginfo.contrast.measuring.loading import load_compute
from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.recordings.segment import load_segments

with current_job() as job:
    call, segments = job.params.call, load_segments(Path(job.input.segments))
    write_records(job.output[0], measure_recordings(load_compute(Path(call.file)), call, segments))
