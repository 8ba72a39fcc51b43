from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.figures.specification import specification_figure

with current_job() as job:
    layout = job.params.layout
    sensitivity = read_table(job.input[0])
    for measure in layout.measures:
        figure = specification_figure(sensitivity, measure, layout)
        save(figure, Path(job.output[0]).parent, f"figure_sensitivity_{measure}")
