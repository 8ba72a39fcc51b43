from dataclasses import replace
from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.figures.scatter import scatter_figure

with current_job() as job:
    shown = job.params.layout.measures_in(job.params.variant)
    layout = replace(job.params.layout, measures=shown or job.params.layout.measures)
    figure = scatter_figure(read_table(job.input[0]), job.params.variant, layout)
    save(figure, Path(job.output[0]).parent, job.wildcards.figure)
