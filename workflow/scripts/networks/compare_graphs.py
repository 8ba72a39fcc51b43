from pathlib import Path

import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.core.npz import save_arrays
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.networks.cohort import cell_key
from eeginfo.studies.networks.diffusion import diffusion_distances

with current_job() as job:
    design = read_table(job.input.design)
    cells = {"subjects": design["subject"].tolist(), "conditions": design["condition"].tolist()}
    keys = list(map(cell_key, *cells.values()))
    channels = read_table(job.input.positions)["channel"].tolist()
    for method, output in zip(job.params.methods, job.output, strict=True):
        shards = [path for path in job.input.graphs if Path(path).parts[-3] == method]
        stored = {key: value for path in shards for key, value in np.load(path).items()}
        # build_graphs.py stores each array under its name and the cell's key.
        arrays = {
            name: np.array([stored.pop(f"{name} {key}") for key in keys])
            for name in sorted({key.split()[0] for key in stored})
        }
        arrays |= {f"gdd_{name}": diffusion_distances(arrays[name]) for name in ("omst", "mst")}
        save_arrays(output, {**cells, "channels": channels, **arrays})
