from pathlib import Path
from typing import Any

from eeginfo.contrast.layout import Layout
from eeginfo.contrast.pairs import included
from eeginfo.jobs import current_job, read_records
from eeginfo.robustness.sensitivity import FLIP_COLUMNS, flip_rows, point_rows
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    params, subjects = job.params, included(read_tsv(job.input.outliers))
    layout = Layout(**params.layout)
    rows: list[dict[str, Any]] = []
    for index, (name, point) in enumerate(params.points):
        records = read_records(
            path for path in job.input.reanalysed if Path(path).parent.name == name
        )
        rows += point_rows(
            point, index == 0, records, subjects, layout, params.seed, params.resamples
        )
    rows.sort(
        key=lambda row: (
            layout.variants.index(row["variant"]),
            layout.measures.index(row["measure"]),
        )
    )
    write_tsv(job.output.sensitivity, rows)
    write_tsv(job.output.flips, flip_rows(rows), FLIP_COLUMNS)
