from contextlib import ExitStack
from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records, write_records
from eeginfo.measuring.call import Value
from eeginfo.publishing.tsv import read_table
from eeginfo.recordings.cleaning.record import read_cleanings
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import segment_writer
from eeginfo.studies.contrast.robustness.reanalysis import Reanalysis, pooled_recordings

with current_job() as job, ExitStack() as stack:
    params = job.params
    checked = read_table(job.input.checked)
    kept = set(zip(checked["subject"], checked["condition"], strict=True))
    # Segments are stored for the measures that run in an environment of their own.
    writer = None
    if params.external_calls:
        writer = stack.enter_context(segment_writer(Path(job.output[1])))
    reanalysis = Reanalysis(
        params.preparation, params.calls, params.seed, params.external_calls, writer
    )
    reports = read_records(Report, [job.input.reports])
    cleanings = read_cleanings(job.input.cleanings)
    values: list[Value] = []
    for recorded in pooled_recordings(params.sources, reports, cleanings):
        if recorded.key in kept:
            print("Subject", recorded.key[0])
            values += reanalysis.run(params.task, recorded)
    write_records(job.output[0], values)
