from pathlib import Path

from eeginfo.jobs import current_job, write_json
from eeginfo.recordings.physionet import download, published_checksums, verify

with current_job() as job:
    source = job.params.source
    paths = [Path(path) for path in job.params.paths]
    checksums = Path(source["checksums"] or published_checksums()).expanduser()
    if source["folder"]:
        verify(paths, checksums)
    else:
        download(paths, source["url"], checksums)
    write_json(job.output[0], job.params.paths)
