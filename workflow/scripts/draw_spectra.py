from pathlib import Path

from eeginfo.figures.spectra import spectra_figure
from eeginfo.figures.style import save
from eeginfo.jobs import current_job
from eeginfo.tsv import read_frame

with current_job() as job:
    params = job.params
    spectra = read_frame(job.input[0])
    figure = spectra_figure(spectra, params.variants, params.conditions, params.simulated)
    save(figure, Path(job.output[0]).parent, "figure_spectra")
