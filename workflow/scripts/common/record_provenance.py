import json
from pathlib import Path

from eeginfo.core.contents import Contents
from eeginfo.core.files import write_text
from eeginfo.core.jobs import current_job

with current_job() as job:
    contents = Contents(Path(job.output[0]).parent)
    inputs = [{"path": path, "sha256": contents.digest(path)} for path in job.params.reads]
    provenance = {key: job.params[key] for key in ("config", "versions", "measure_code")}
    described = zip(job.params.users.items(), job.input.environments, strict=True)
    provenance["environments"] = {
        name: users | {"versions": json.loads(Path(path).read_bytes())}
        for (name, users), path in described
    }
    write_text(job.output[0], json.dumps(provenance | {"inputs": inputs}, indent=1) + "\n")
