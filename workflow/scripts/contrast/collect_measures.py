from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.values.collect import (
    channel_values_table,
    epoch_values_table,
    measures_table,
    read_values,
    spread_table,
)

with current_job() as job:
    order = job.params.order
    kept = read_table(job.input.checked)
    values = read_values(job.input.measured, job.params.regions)
    # Drop the measures that were computed only to screen for outliers.
    values = values[values["measure"].isin(order["measure"])]
    write_table(job.output.channel_values, channel_values_table(values, kept, order))
    measures = measures_table(values, kept, order)
    by_epoch = epoch_values_table(values, kept, order)
    write_table(job.output.measures, measures)
    write_table(job.output.epoch_values, by_epoch)
    write_table(job.output.spread, spread_table(measures, by_epoch))
