from pathlib import Path

from eeginfo.command.report import report_page
from eeginfo.core.files import write_text
from eeginfo.core.jobs import current_job

with current_job() as job:
    page = Path(job.output[0])
    write_text(page, report_page(page.parent, job.params.outlines, job.params.warnings))
