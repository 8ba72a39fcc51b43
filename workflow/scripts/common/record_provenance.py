import hashlib
import json
from pathlib import Path

from eeginfo.core.files import write_text
from eeginfo.core.jobs import current_job

with current_job() as job:
    inputs = []
    for path in job.params.paths:
        with Path(path).open("rb") as file:
            inputs.append({"path": path, "sha256": hashlib.file_digest(file, "sha256").hexdigest()})
    provenance = {key: job.params[key] for key in ("config", "versions", "measure_code")}
    write_text(job.output[0], json.dumps(provenance | {"inputs": inputs}, indent=1) + "\n")
