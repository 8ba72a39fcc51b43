from pathlib import Path

import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.networks.figures.paper import NetworkFigures, no_groups_figure

with current_job() as job:
    params, band = job.params, job.wildcards.band
    tables = {name: read_table(path) for name, path in job.input.items() if name != "graphs"}
    for method, graphs in zip(params.methods, map(Path, job.input.graphs), strict=True):
        if tables["mds"].empty:
            for name in params.names:
                save(no_groups_figure(params.simulated), graphs.parent / "figures", name)
            continue
        figures = NetworkFigures.of_case(
            method, band, params.groups, np.load(graphs), tables, params.simulated
        )
        for name in params.names:
            save(getattr(figures, name)(), graphs.parent / "figures", name)
