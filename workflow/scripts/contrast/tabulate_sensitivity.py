from pathlib import Path

from eeginfo.contrast.checks.sensitivity import flips_table, sensitivity_table
from eeginfo.contrast.measuring.collect import read_values
from eeginfo.contrast.statistics.pairs import included
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table

with current_job() as job:
    params, subjects = job.params, included(read_table(job.input.outliers))
    analyses = (
        (
            point,
            read_values(path for path in job.input.reanalysed if Path(path).parent.name == name),
        )
        for name, point in params.points.items()
    )
    sensitivity = sensitivity_table(analyses, subjects, params.layout, params.resampling)
    write_table(job.output.sensitivity, sensitivity)
    write_table(job.output.flips, flips_table(sensitivity))
