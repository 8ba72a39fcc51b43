import json
from pathlib import Path

from eeginfo.files import write_text
from eeginfo.jobs import current_job
from eeginfo.report.page import report_page

with current_job() as job:
    provenance, page = json.loads(Path(job.input.provenance).read_bytes()), Path(job.output[0])
    write_text(page, report_page(page.parent, job.params.studies, job.params.warnings, provenance))
