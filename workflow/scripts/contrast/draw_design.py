from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.exhibits import score_figure_name
from eeginfo.studies.contrast.figures.comparisons import comparisons_figure
from eeginfo.studies.contrast.figures.subjects import score_figure, values_figure

with current_job() as job:
    layout = job.params.layout
    folder = Path(job.output[0]).parent
    values = read_table(job.input.measures)
    design = read_design(job.input.design)
    excluded = read_table(job.input.outliers).query("excluded")["subject"].tolist()
    verdicts = read_table(job.input.verdicts)
    if len(verdicts):
        save(comparisons_figure(verdicts, layout), folder, "figure_comparisons")
    save(values_figure(values, design, excluded, layout), folder, "figure_values")
    for score in layout.scores:
        figure = score_figure(values, design, excluded, score, layout)
        save(figure, folder, score_figure_name(score))
