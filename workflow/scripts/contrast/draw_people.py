from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.figures.subjects import people_figure

with current_job() as job:
    spread = read_table(job.input.spread)
    design = read_design(job.input.design)
    figure = people_figure(spread, design, job.params.layout)
    save(figure, Path(job.output[0]).parent, "figure_people")
