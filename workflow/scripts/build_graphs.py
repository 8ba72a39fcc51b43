from pathlib import Path
from typing import Any

from eeginfo.arrays import save_arrays
from eeginfo.errors import InputError, NotComputable
from eeginfo.jobs import current_job
from eeginfo.networks.graphs import connectivity
from eeginfo.networks.topology import orthogonal_trees, spanning_tree
from eeginfo.recordings.segment import load_segments

with current_job() as job:
    params, method, band = job.params, job.wildcards.method, job.wildcards.band
    arrays: dict[str, Any] = {}
    for segment in load_segments(Path(job.input.segments)):
        print("Subject", segment.subject)
        names = [segment.subject, band]
        try:
            graph = connectivity(
                segment.x, segment.sfreq, method, params.edges, params.settings, params.seed, names
            )
        except NotComputable as reason:
            raise InputError(f"subject {segment.subject}, {band}: {reason}.") from reason
        graph["omst"], graph["trees"] = orthogonal_trees(graph["full"])
        graph["mst"] = spanning_tree(graph["full"])
        arrays |= {f"{name} {segment.subject.encode().hex()}": v for name, v in graph.items()}
    save_arrays(job.output[0], arrays)
