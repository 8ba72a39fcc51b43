from pathlib import Path

from eeginfo.contrast.figures.spectra import spectra_figure
from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table

with current_job() as job:
    params = job.params
    spectra = read_table(job.input[0])
    figure = spectra_figure(spectra, params.variants, params.conditions, params.simulated)
    save(figure, Path(job.output[0]).parent, "figure_spectra")
