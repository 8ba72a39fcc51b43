from pathlib import Path

from eeginfo.contrast.layout import Layout
from eeginfo.figures.scatter import scatter_figure
from eeginfo.figures.style import save
from eeginfo.jobs import current_job
from eeginfo.tsv import read_frame

with current_job() as job:
    layout = Layout(**job.params.layout)
    figure = scatter_figure(read_frame(job.input[0]), job.params.variant, layout)
    save(figure, Path(job.output[0]).parent, job.wildcards.figure)
