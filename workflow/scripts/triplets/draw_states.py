from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.triplets.figures.states import states_figure

with current_job() as job:
    tables = {name: read_table(path) for name, path in job.input.items()}
    save(states_figure(job.params.subject, **tables), Path(job.output[0]).parent, "states")
