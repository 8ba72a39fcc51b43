from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.figures.differences import differences_figure
from eeginfo.studies.contrast.figures.forest import forest_figure

with current_job() as job:
    layout = job.params.layout
    folder = Path(job.output[0]).parent
    effects = read_table(job.input.effects)
    differences = read_table(job.input.differences)
    excluded = read_table(job.input.outliers).query("excluded")["subject"].tolist()
    save(forest_figure(effects, "standard", layout), folder, "figure_1")
    save(forest_figure(effects, "robust", layout), folder, "figure_s1")
    save(differences_figure(differences, excluded, layout), folder, "figure_s2")
