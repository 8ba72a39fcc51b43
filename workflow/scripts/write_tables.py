from pathlib import Path

from eeginfo import latex
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.tables import Statistics, paper_tables
from eeginfo.files import write_text
from eeginfo.jobs import current_job
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    statistics = Statistics(**{name: read_tsv(path) for name, path in job.input.items()})
    folder = Path(job.output[0]).parent
    for name, table in paper_tables(statistics, Layout(**job.params.layout)):
        write_tsv(folder / f"{name}.tsv", table.records)
        label = f"{job.wildcards.cohort}/{name}"
        caption = table.caption + (" No subject is excluded." if job.params.everyone else "")
        source = latex.table(label, caption, table.header, table.rows, table.footnotes)
        write_text(folder / f"{name}.tex", source)
