from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import COLUMN, new_figure, save, wrapped
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.triplets.figures.resection import resection_figure
from eeginfo.studies.triplets.state_tables import in_state

with current_job() as job:
    folders = dict.fromkeys(Path(path).parent for path in job.output)
    for state, folder in zip(job.params.states, folders, strict=True):
        resection = in_state(read_table(job.input[0]), state)
        if resection.empty:
            figure = new_figure(COLUMN, 1, job.params.simulated, "No recording was analysed")
        else:
            figure = resection_figure(resection, job.params.simulated)
        if state:
            figure.supxlabel(wrapped(f"State: {state}", COLUMN))
        save(figure, folder, "figure_5")
