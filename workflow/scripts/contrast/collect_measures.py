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
    order, kept = job.params.order, read_table(job.input.checked)
    values = read_values(job.input.measured, job.params.regions)
    values = values[values["measure"].isin(order["measure"])]  # the others are only screened
    write_table(job.output.channel_values, channel_values_table(values, kept, order))
    measures, by_epoch = (
        measures_table(values, kept, order),
        epoch_values_table(values, kept, order),
    )
    write_table(job.output.measures, measures)
    write_table(job.output.epoch_values, by_epoch)
    write_table(job.output.spread, spread_table(measures, by_epoch))
