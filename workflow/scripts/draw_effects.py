from pathlib import Path

from eeginfo.contrast.layout import Layout
from eeginfo.figures.differences import differences_figure
from eeginfo.figures.forest import forest_figure
from eeginfo.figures.style import save
from eeginfo.jobs import current_job
from eeginfo.tsv import read_frame, read_tsv

with current_job() as job:
    layout, folder = Layout(**job.params.layout), Path(job.output[0]).parent
    effects, differences = read_frame(job.input.effects), read_frame(job.input.differences)
    excluded = [row["subject"] for row in read_tsv(job.input.outliers) if row["excluded"]]
    save(forest_figure(effects, "standard", layout), folder, "figure_1")
    save(forest_figure(effects, "robust", layout), folder, "figure_s1")
    save(differences_figure(differences, excluded, layout), folder, "figure_s2")
