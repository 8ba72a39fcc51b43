from pathlib import Path

from eeginfo.contrast.layout import Layout
from eeginfo.figures.specification import specification_figure
from eeginfo.figures.style import save
from eeginfo.jobs import current_job
from eeginfo.tsv import read_frame

with current_job() as job:
    layout, sensitivity = Layout(**job.params.layout), read_frame(job.input[0])
    for measure in layout.measures:
        figure = specification_figure(sensitivity, measure, layout)
        save(figure, Path(job.output[0]).parent, f"figure_sensitivity_{measure}")
