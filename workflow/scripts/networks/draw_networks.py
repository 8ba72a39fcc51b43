from pathlib import Path

import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table, where
from eeginfo.studies.networks.figures import NetworkFigures

with current_job() as job:
    params, band = job.params, job.wildcards.band
    tables = {name: read_table(path) for name, path in job.input.items() if name != "graphs"}
    for method, graphs in zip(params.methods, map(Path, job.input.graphs), strict=True):
        case_tables = {
            name: where(table, method=method, band=band) if "method" in table else table
            for name, table in tables.items()
        }
        title = f"{method.upper()}, {band}"
        figures = NetworkFigures(
            title, params.groups, np.load(graphs), **case_tables, simulated=params.simulated
        )
        for name in params.names:
            save(getattr(figures, name)(), graphs.parent / "figures", name)
