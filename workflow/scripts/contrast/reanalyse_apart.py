from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.measuring.loading import load_compute
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.contrast.robustness.orders import measure_stored

with current_job() as job:
    measures = [(load_compute(Path(call.file)), call) for call in job.params.calls]
    segments = load_segments(Path(job.input[0]))
    write_records(job.output[0], measure_stored(measures, job.params.orders, segments))
