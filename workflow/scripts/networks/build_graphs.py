from pathlib import Path

from eeginfo.arrays import Floats
from eeginfo.core.jobs import current_job
from eeginfo.core.npz import save_arrays
from eeginfo.core.seeds import random_stream
from eeginfo.errors import InputError, NotComputable
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.networks.cohort import cell_key
from eeginfo.studies.networks.graphs import build_graph

with current_job() as job:
    params, band = job.params, job.wildcards.band
    for (name, method), path in zip(params.methods.items(), job.output, strict=True):
        arrays: dict[str, Floats] = {}
        for segment in load_segments(Path(job.input.segments)):
            place = ", ".join(filter(None, [segment.subject, segment.condition, band, name]))
            print("Subject", place)
            rng = random_stream(params.seed, "neural gas", segment.subject, band)
            try:
                graph = build_graph(
                    segment, method, params.edges, params.filter_order, params.symbolisation, rng
                )
            except NotComputable as reason:
                raise InputError(
                    f"subject {place}: {reason}. Change `bands`, `methods` or `samples` under "
                    "`networks`, or if this recording is at fault, drop it in `decisions`."
                ) from reason
            key = cell_key(segment.subject, segment.condition)
            arrays |= {f"{array} {key}": values for array, values in graph.items()}
        save_arrays(path, arrays)
