from pathlib import Path

from eeginfo.contrast.notices import exclusion_warnings, recording_warnings
from eeginfo.jobs import current_job, read_records
from eeginfo.tsv import read_tsv

with current_job() as job:
    lines = exclusion_warnings(read_tsv(job.input.outliers))
    lines += recording_warnings(read_records(job.input.reports), read_records(job.input.records))
    Path(job.output[0]).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
