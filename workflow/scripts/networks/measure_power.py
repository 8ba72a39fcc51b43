from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.networks.power import measure_power

with current_job() as job:
    segments = load_segments(Path(job.input.segments))
    write_records(job.output[0], (measure_power(segment, job.params.bands) for segment in segments))
