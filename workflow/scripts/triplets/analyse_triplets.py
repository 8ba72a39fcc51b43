from collections import defaultdict
from itertools import product
from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.npz import save_arrays
from eeginfo.core.records import read_records
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.triplets.analysis import analyse_band
from eeginfo.studies.triplets.bad_contacts import contact_samples, kept_contacts
from eeginfo.studies.triplets.file_values import file_values

with current_job() as job:
    params = job.params
    # In this study, `condition` is the label of one of a patient's files.
    reports = read_records(Report, [job.input.reports])
    usable = {report.condition for report in reports if not report.problems}
    kept = kept_contacts(params.channels, reports)
    channels, grid = [params.channels[i] for i in kept], [params.grid[i] for i in kept]
    for (state, band), path in zip(product(params.labels, params.bands), job.output, strict=True):
        print("Band:", band, state)
        labels = usable.intersection(params.labels[state])
        by_file = defaultdict(list)
        for segment in load_segments(Path(job.input.segments), band):
            if segment.condition in labels:
                by_file[segment.condition].append(contact_samples(segment, channels))
        windows = [window for file in by_file.values() for window in file]
        stream_names = [job.wildcards.shard, band, *filter(None, [state])]
        arrays = analyse_band(windows, grid, params.analysis, params.seed, stream_names)
        arrays["contacts"] = kept
        if len(params.labels) > 1:
            arrays["files"] = list(by_file)
            arrays["file_windows"] = list(map(len, by_file.values()))
            arrays["file_values"] = [
                file_values(file, grid, params.analysis) for file in by_file.values()
            ]
        save_arrays(path, arrays)
