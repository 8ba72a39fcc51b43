from pathlib import Path

from eeginfo.core.files import write_text
from eeginfo.core.jobs import current_job
from eeginfo.publishing import latex
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.effects.paper_tables import Statistics, paper_tables

with current_job() as job:
    statistics = Statistics(**{name: read_table(path) for name, path in job.input.items()})
    folder = Path(job.output[0]).parent
    for name, table in paper_tables(statistics, job.params.layout):
        write_table(folder / f"{name}.tsv", table.records)
        label = f"{job.wildcards.cohort}/{name}"
        caption = table.caption + (" No subject is excluded." if job.params.everyone else "")
        source = latex.table(label, caption, table.header, table.rows, table.footnotes)
        write_text(folder / f"{name}.tex", source)
