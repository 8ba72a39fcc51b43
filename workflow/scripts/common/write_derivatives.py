from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.usage import Usage, inherit_usage
from eeginfo.derivatives.dataset import write_derivative
from eeginfo.derivatives.recordings import StudyFiles

with current_job() as job:
    files = {
        export.study: StudyFiles(
            segments=job.input[f"{export.study}_segments"],
            reports=job.input[f"{export.study}_reports"],
            checked=job.input[f"{export.study}_checked"],
            dropped=job.input[f"{export.study}_dropped"],
        )
        for export in job.params.exports
    }
    description = Path(job.output[0])
    written = write_derivative(description.parent, job.params.exports, files, job.input.outliers)
    # With these files on its receipt, the job runs again if one is edited or deleted.
    inherit_usage(Usage(modules=[], files=[str(file) for file in written if file != description]))
