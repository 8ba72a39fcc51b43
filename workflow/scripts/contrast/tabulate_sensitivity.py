from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.designs.per_comparison import write_each
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.robustness.sensitivity import flips_table, sensitivity_table
from eeginfo.studies.contrast.values.collect import read_values

with current_job() as job:
    params, layout = job.params, job.params.layout
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    files = {
        name: [path for path in job.input.reanalysed if Path(path).parent.name == name]
        for name in params.points
    }
    analyses = (
        (point, read_values(files[name], layout.regions)) for name, point in params.points.items()
    )
    sensitivity = sensitivity_table(analyses, design, layout, params.resampling)
    write_each(job.output.sensitivity, sensitivity, layout)
    write_each(job.output.flips, flips_table(sensitivity, layout), layout)
