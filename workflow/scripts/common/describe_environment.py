import json
import platform
import sysconfig
from importlib import metadata

from eeginfo.core.files import write_text
from eeginfo.core.jobs import current_job

with current_job() as job:
    # Only the environment's own folder, since Snakemake appends its packages to sys.path.
    installed = metadata.distributions(path=[sysconfig.get_path("purelib")])
    versions = dict(sorted((package.name.lower(), package.version) for package in installed))
    write_text(job.output[0], json.dumps({"python": platform.python_version(), **versions}))
