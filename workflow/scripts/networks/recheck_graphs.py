from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.npz import Arrays
from eeginfo.core.records import read_records
from eeginfo.inference.confounds.alterations import Request
from eeginfo.recordings.segment import Segment, load_segments
from eeginfo.studies.networks.graphs import build_graph
from eeginfo.studies.networks.rechecks import rebuild, save_rebuilt

with current_job() as job:
    params = job.params

    def build(segment: Segment, method: str) -> Arrays:
        return build_graph(segment, params.methods[method], params.edges, params.filter_order)

    requests = read_records(Request, [job.input.requests])
    segments = load_segments(Path(job.input.segments)) if requests else []
    cases = [(method, job.wildcards.band) for method in params.methods]
    save_rebuilt(job.output[0], rebuild(segments, requests, cases, build))
