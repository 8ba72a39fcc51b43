from pathlib import Path

from eeginfo.contrast.measuring.call import Moment
from eeginfo.contrast.measuring.loading import load_compute
from eeginfo.contrast.measuring.runner import evaluate
from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.recordings.segment import load_segments

with current_job() as job:
    call = job.params.call
    compute, moments = load_compute(Path(call.file)), []
    for window in load_segments(Path(job.input[0])):
        found = evaluate(compute, window, call)
        key = window.subject, window.path, window.variant, call.name, window.start
        moments.append(Moment(*key, found.value, "; ".join(found.notes)))
    write_records(job.output[0], moments)
