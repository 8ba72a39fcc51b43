import shutil

from eeginfo.core.files import atomically
from eeginfo.core.jobs import current_job

with current_job() as job:
    for source, target in zip(job.input, job.output, strict=True):
        with atomically(target) as partial:
            shutil.copyfile(source, partial)
