from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.triplets.figures.resection import resection_figure

with current_job() as job:
    figure = resection_figure(read_table(job.input[0]), job.params.simulated)
    save(figure, Path(job.output[0]).parent, "figure_5")
