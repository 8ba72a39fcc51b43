from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import COLUMN, new_figure, save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.triplets.figures.patient import PatientFigures
from eeginfo.studies.triplets.state_tables import in_state

with current_job() as job:
    subject, simulated = job.params.subject, job.params.simulated
    tables = read_table(job.input.electrodes), read_table(job.input.maps)
    paths = [Path(path) for path in job.output if path.endswith(".pdf")]
    folders = dict.fromkeys(path.parent for path in paths)
    for state, folder in zip(job.params.states, folders, strict=True):
        electrodes, maps = (in_state(table, state) for table in tables)
        name = f"{subject}, {state}" if state else subject
        figures = PatientFigures(name, electrodes, maps, simulated)
        for path in [path for path in paths if path.parent == folder]:
            if electrodes.empty:
                figure = new_figure(COLUMN, 1, simulated, f"{name}: no recording was analysed")
            else:
                figure = getattr(figures, path.stem)()
            save(figure, folder, path.stem)
