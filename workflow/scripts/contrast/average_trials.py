from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records, write_records
from eeginfo.measuring.loading import load_compute
from eeginfo.recordings.cleaning.record import read_cleanings
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import load_segments, segment_writer
from eeginfo.studies.contrast.responses.averages import average_trials, measure_at_random_onsets
from eeginfo.studies.contrast.robustness.reanalysis import pooled_recordings

with current_job() as job:
    params = job.params
    reports = read_records(Report, [job.input.reports])
    with segment_writer(Path(job.output.averages)) as writer:
        for average in average_trials(load_segments(Path(job.input.segments))):
            writer.add(average)
    measures = [(load_compute(Path(call.file)), call) for call in params.calls]
    values = [
        value
        for recorded in pooled_recordings(
            params.sources, reports, read_cleanings(job.input.cleanings)
        )
        for value in measure_at_random_onsets(recorded, params.preparation, measures, params.seed)
    ]
    write_records(job.output.random, values)
