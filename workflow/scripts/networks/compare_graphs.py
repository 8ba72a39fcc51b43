import numpy as np

from eeginfo.core.jobs import current_job
from eeginfo.core.npz import save_arrays
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.networks.diffusion import diffusion_distances

with current_job() as job:
    subjects = read_table(job.input.subjects)["subject"].tolist()
    channels = read_table(job.input.positions)["channel"].tolist()
    for method, output in zip(job.params.methods, job.output, strict=True):
        stored = {
            key: value
            for path in getattr(job.input, method)
            for key, value in np.load(path).items()
        }
        # build_graphs.py stores each array under its name and the subject's in hexadecimal.
        arrays = {
            name: np.array([stored.pop(f"{name} {subject.encode().hex()}") for subject in subjects])
            for name in sorted({key.split()[0] for key in stored})
        }
        arrays |= {f"gdd_{name}": diffusion_distances(arrays[name]) for name in ("omst", "mst")}
        save_arrays(output, {"subjects": subjects, "channels": channels, **arrays})
