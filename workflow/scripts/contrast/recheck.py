from functools import partial
from pathlib import Path

from eeginfo.core.fingerprints import code_digest, value_digest
from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.measuring.result_cache import run_changed
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.contrast.verdicts.noise_levels import Shortfall
from eeginfo.studies.contrast.verdicts.rechecks import recheck_recordings

with current_job() as job:
    segments = Path(job.input.segments)
    options = {"seed": job.params.seed, "by_part": job.params.by_part}
    shortfalls = read_records(Shortfall, [job.input.shortfalls])
    basis = value_digest([code_digest(Path(job.scriptdir, "recheck.py")), shortfalls, options])
    run = partial(
        recheck_recordings, segments=load_segments(segments), shortfalls=shortfalls, **options
    )
    output = Path(job.output[0])
    run_changed(job.params.calls, run, segments, output, basis, Path(job.input.shortfalls))
