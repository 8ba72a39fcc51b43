from eeginfo.core.jobs import current_job
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.values.collect import read_values, rechecked_channels
from eeginfo.studies.contrast.verdicts.judge import Judge
from eeginfo.studies.contrast.verdicts.tables import channel_effects_table

with current_job() as job:
    params = job.params
    values = read_table(job.input.channels)
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    kept, epochs = read_table(job.input.recordings), read_table(job.input.epochs)
    settings = params.layout, params.verdict_settings, params.resampling
    confounds, noise = read_table(job.input.confounds), read_table(job.input.noise)
    judge = Judge(design, kept, epochs, *settings, confounds, noise, read_table(job.input.decided))
    rechecks = rechecked_channels(read_values(job.input.rechecked), values["channel"].unique())
    write_table(job.output[0], channel_effects_table(values, rechecks, judge))
