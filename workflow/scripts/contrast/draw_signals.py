from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.figures.signals import signals_figure

with current_job() as job:
    correlations, effects = read_table(job.input.correlations), read_table(job.input.effects)
    figure = signals_figure(correlations, effects, job.params.layout)
    save(figure, Path(job.output[0]).parent, "figure_signals")
