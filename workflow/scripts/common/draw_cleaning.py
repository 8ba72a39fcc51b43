from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save_preview
from eeginfo.publishing.tsv import read_table, where
from eeginfo.recordings.cleaning.figure import cleaning_figure

with current_job() as job:
    tables = {name: read_table(path) for name, path in job.input.items()}
    for subject, path in zip(job.params.subjects, job.output, strict=True):
        rows = {name: where(table, subject=subject) for name, table in tables.items()}
        save_preview(cleaning_figure(subject, **rows, simulated=job.params.simulated), path)
