from pathlib import Path

from eeginfo.jobs import current_job, write_json
from eeginfo.measuring.runner import evaluate, load_compute
from eeginfo.recordings.segment import load_segments

with current_job() as job:
    call = job.params.call
    compute = load_compute(Path(call["file"]))
    records = []
    for segment in load_segments(Path(job.input.segments)):
        record = evaluate(compute, segment, call["arguments"], call["needs_full_rank"])
        print(*record.values(), sep="\t")
        records.append(record | {"measure": job.wildcards.measure})
    write_json(job.output[0], records)
