from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.figures.spectra import spectra_figure

with current_job() as job:
    params = job.params
    recorded = read_table(job.input.recorded)
    filtered = read_table(job.input.filtered)
    passband = params.passband
    recordings = read_table(job.input.recordings)
    if params.trials and params.trials.leaves_unfiltered(recordings["stored"]):
        passband = None, None
    figure = spectra_figure(recorded, filtered, passband, params.variants, params.layout)
    save(figure, Path(job.output[0]).parent, "figure_spectra")
