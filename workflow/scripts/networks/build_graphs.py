from pathlib import Path

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.jobs import current_job
from eeginfo.core.npz import save_arrays
from eeginfo.core.seeds import random_stream
from eeginfo.errors import InputError, NotComputable
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.networks.cohort import cell_key
from eeginfo.studies.networks.graphs import pli_graph, symbolic_graph
from eeginfo.studies.networks.topology import orthogonal_trees, spanning_tree

with current_job() as job:
    params, band = job.params, job.wildcards.band
    for method, path in zip(params.methods, job.output, strict=True):
        arrays: dict[str, Floats] = {}
        for segment in load_segments(Path(job.input.segments)):
            print("Subject", segment.subject, segment.condition, method)
            arguments = segment.x, segment.sfreq, params.edges, params.filter_order
            try:
                if method == "pli":
                    graph = {"full": pli_graph(*arguments)}
                else:
                    rng = random_stream(params.seed, "neural gas", segment.subject, band)
                    graph = symbolic_graph(*arguments, params.symbolisation, rng)
            except NotComputable as reason:
                place = ", ".join(filter(None, [segment.subject, segment.condition, band]))
                raise InputError(f"subject {place}: {reason}.") from reason
            omst, trees = orthogonal_trees(graph["full"])
            graph |= {"omst": omst, "trees": np.array(trees), "mst": spanning_tree(graph["full"])}
            key = cell_key(segment.subject, segment.condition)
            arrays |= {f"{name} {key}": values for name, values in graph.items()}
        save_arrays(path, arrays)
