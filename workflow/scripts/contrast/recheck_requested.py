from functools import partial
from pathlib import Path

from eeginfo.core.fingerprints import code_digest, value_digest
from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records, write_records
from eeginfo.inference.confounds.alterations import Request
from eeginfo.measuring.result_cache import run_changed
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.contrast.verdicts.requested_rechecks import recheck_requested

with current_job() as job:
    segments = Path(job.input.segments)
    if requests := read_records(Request, [job.input.requests]):
        basis = value_digest([code_digest(Path(job.scriptdir, "recheck_requested.py")), requests])
        run = partial(recheck_requested, segments=load_segments(segments), requests=requests)
        output = Path(job.output[0])
        run_changed(job.params.calls, run, segments, output, basis, Path(job.input.requests))
    else:
        write_records(job.output[0], [])
