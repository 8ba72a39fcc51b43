from pathlib import Path

from eeginfo.figures.resection import resection_figure
from eeginfo.figures.style import save
from eeginfo.jobs import current_job
from eeginfo.tsv import read_frame

with current_job() as job:
    figure = resection_figure(read_frame(job.input[0]), job.params.simulated)
    save(figure, Path(job.output[0]).parent, "figure_5")
