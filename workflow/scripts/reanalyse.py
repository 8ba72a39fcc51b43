from typing import Any

from eeginfo.jobs import current_job, write_json
from eeginfo.recordings.source import Preparation, Source
from eeginfo.robustness.reanalysis import Reanalysis
from eeginfo.tsv import read_tsv

with current_job() as job:
    params = job.params
    reanalysis = Reanalysis(Preparation(**params.preparation), params.calls, params.seed)
    rows = {(row["subject"], row["condition"]): row for row in read_tsv(job.input.checked)}
    method = reanalysis.at_point if "point" in params.task else reanalysis.with_random_phases
    records: list[dict[str, Any]] = []
    for source in (Source(**fields) for fields in params.sources):
        if row := rows.get((source.subject, source.condition)):
            print("Reading", source.path)
            records += method(source, row, **params.task)
    write_json(job.output[0], records)
