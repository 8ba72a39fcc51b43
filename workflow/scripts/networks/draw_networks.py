from pathlib import Path

import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.networks.figures import NetworkFigures
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table

with current_job() as job:
    method, band = job.wildcards.method, job.wildcards.band
    tables = {name: read_table(path) for name, path in job.input.items() if name != "graphs"}
    for name, table in tables.items():
        if "method" in table:
            tables[name] = table[(table["method"] == method) & (table["band"] == band)]
    title, graphs = f"{method.upper()}, {band}", np.load(job.input.graphs)
    figures = NetworkFigures(
        title, job.params.groups, graphs, **tables, simulated=job.params.simulated
    )
    for path in [Path(path) for path in job.output if path.endswith(".pdf")]:
        save(getattr(figures, path.stem)(), path.parent, path.stem)
