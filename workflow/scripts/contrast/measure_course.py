from functools import partial
from pathlib import Path

from eeginfo.core.fingerprints import code_digest
from eeginfo.core.jobs import current_job
from eeginfo.measuring.combining import measure_windows
from eeginfo.measuring.result_cache import run_changed
from eeginfo.recordings.segment import load_segments

with current_job() as job:
    windows = Path(job.input[0])
    code = code_digest(Path(job.scriptdir, "measure_course.py"))
    run = partial(measure_windows, windows=load_segments(windows))
    run_changed(job.params.calls, run, windows, Path(job.output[0]), code)
