from pathlib import Path

from eeginfo.arrays import save_arrays
from eeginfo.jobs import current_job, read_records
from eeginfo.recordings.segment import load_segments
from eeginfo.triplets.analysis import analyse_band

with current_job() as job:
    params, band = job.params, job.wildcards.band
    good = {r["condition"] for r in read_records([job.input.reports]) if not r["problems"]}
    windows = [s.x for s in load_segments(Path(job.input.segments), band) if s.condition in good]
    names = [job.wildcards.shard, band]
    save_arrays(
        job.output[0], analyse_band(windows, params.grid, params.settings, params.seed, names)
    )
