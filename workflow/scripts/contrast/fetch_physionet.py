from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.studies.contrast.physionet import download, published_checksums, verify

with current_job() as job:
    paths = [Path(path) for path in job.params.keeps]
    checksums = Path(job.params.checksums or published_checksums()).expanduser()
    if job.params.url:
        download(paths, job.params.url, checksums)
    else:
        verify(paths, checksums)
    write_records(job.output[0], job.params.keeps)
