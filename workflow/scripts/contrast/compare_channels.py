from eeginfo.contrast.designs.channel_effects import channel_effects_table
from eeginfo.contrast.designs.table import read_design, without_outliers
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table

with current_job() as job:
    params, values = job.params, read_table(job.input.channels)
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    effects = channel_effects_table(values, design, params.layout, params.resampling)
    write_table(job.output[0], effects)
