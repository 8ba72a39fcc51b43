from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.figures.predictors import predictor_figure
from eeginfo.studies.contrast.predictor_terms import figure_names
from eeginfo.studies.contrast.values.recording_values import read_recording_values

with current_job() as job:
    values, effects = read_recording_values(job.input.recordings), read_table(job.input.effects)
    layout, folder = job.params.layout, Path(job.output[0]).parent
    for (term, variant), name in figure_names(layout).items():
        save(predictor_figure(values, effects, term, variant, layout), folder, name)
