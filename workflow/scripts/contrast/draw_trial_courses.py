from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.figures.responses import trial_courses_figure

with current_job() as job:
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    courses = read_table(job.input.trial_courses)
    effects = read_table(job.input.time_effects)
    figure = trial_courses_figure(courses, effects, design, job.params.layout)
    save(figure, Path(job.output[0]).parent, "figure_trial_courses")
