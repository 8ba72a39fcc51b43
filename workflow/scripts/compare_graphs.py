from typing import Any

import numpy as np

from eeginfo.arrays import save_arrays
from eeginfo.jobs import current_job
from eeginfo.networks.diffusion import diffusion_distances
from eeginfo.tsv import read_tsv

with current_job() as job:
    subjects = [row["subject"] for row in read_tsv(job.input.subjects)]
    stored = {key: value for path in job.input.graphs for key, value in np.load(path).items()}
    arrays: dict[str, Any] = {
        name: np.array([stored.pop(f"{name} {subject.encode().hex()}") for subject in subjects])
        for name in sorted({key.split()[0] for key in stored})
    }
    arrays |= {f"gdd_{name}": diffusion_distances(arrays[name]) for name in ("omst", "mst")}
    channels = [row["channel"] for row in read_tsv(job.input.positions)]
    save_arrays(job.output[0], {"subjects": subjects, "channels": channels, **arrays})
