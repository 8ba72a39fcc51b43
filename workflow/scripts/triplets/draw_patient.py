from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import COLUMN, new_figure, save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.triplets.figures.patient import PatientFigures

with current_job() as job:
    subject, simulated = job.params.subject, job.params.simulated
    electrodes = read_table(job.input.electrodes)
    figures = PatientFigures(subject, electrodes, read_table(job.input.maps), simulated)
    for path in [Path(path) for path in job.output if path.endswith(".pdf")]:
        if electrodes.empty:
            figure = new_figure(COLUMN, 1, simulated, f"{subject}: every recording was dropped")
        else:
            figure = getattr(figures, path.stem)()
        save(figure, path.parent, path.stem)
