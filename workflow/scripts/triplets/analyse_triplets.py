from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.npz import save_arrays
from eeginfo.core.records import read_records
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.triplets.analysis import analyse_band

with current_job() as job:
    params = job.params
    good = {r.condition for r in read_records(Report, [job.input.reports]) if not r.problems}
    for band, path in zip(params.bands, job.output, strict=True):
        print("Band:", band)
        segments = load_segments(Path(job.input.segments), band)
        windows = [segment.x for segment in segments if segment.condition in good]
        names = [job.wildcards.shard, band]
        arrays = analyse_band(windows, params.grid, params.analysis, params.seed, names)
        save_arrays(path, arrays)
