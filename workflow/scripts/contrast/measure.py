from pathlib import Path

from eeginfo.contrast.measuring.loading import load_compute
from eeginfo.contrast.measuring.runner import evaluate
from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.recordings.segment import load_segments

with current_job() as job:
    compute, values = load_compute(Path(job.params.call.file)), []
    for segment in load_segments(Path(job.input.segments)):
        values.append(evaluate(compute, segment, job.params.call))
        print(values[-1])
    write_records(job.output[0], values)
