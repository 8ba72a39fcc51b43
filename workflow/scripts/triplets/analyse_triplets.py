from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.npz import save_arrays
from eeginfo.core.records import read_records
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.triplets.analysis import analyse_band

with current_job() as job:
    params = job.params
    # In this study, `condition` numbers a patient's files.
    reports = read_records(Report, [job.input.reports])
    usable = {report.condition for report in reports if not report.problems}
    for band, path in zip(params.bands, job.output, strict=True):
        print("Band:", band)
        segments = load_segments(Path(job.input.segments), band)
        windows = [segment.x for segment in segments if segment.condition in usable]
        stream_names = [job.wildcards.shard, band]
        arrays = analyse_band(windows, params.grid, params.analysis, params.seed, stream_names)
        save_arrays(path, arrays)
