from eeginfo.contrast.layout import Layout
from eeginfo.contrast.pairs import included, pair_up
from eeginfo.jobs import current_job, read_records
from eeginfo.robustness.surrogates import surrogate_rows
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    params, subjects = job.params, included(read_tsv(job.input.outliers))
    layout = Layout(**params.layout)
    real = pair_up(read_tsv(job.input.measures), subjects, layout.conditions)
    rows = (
        row
        for kind in ("shared", "independent")
        for row in surrogate_rows(
            kind,
            read_records(job.input[kind]),
            real,
            subjects,
            layout,
            params.seed,
            params.resamples,
        )
    )
    write_tsv(job.output[0], rows)
