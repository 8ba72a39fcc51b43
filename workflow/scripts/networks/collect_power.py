import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.networks.cohort import cell_key
from eeginfo.studies.networks.power import Power

with current_job() as job:
    powers = read_records(Power, job.input.power)
    shares = {cell_key(power.subject, power.condition): power.shares for power in powers}
    channels = read_table(job.input.positions)["channel"]
    rows = [
        (cell.subject, cell.group, band, channel, share, cell.condition)
        for cell in read_table(job.input.design)[["subject", "condition", "group"]].itertuples()
        for band, values in shares[cell_key(cell.subject, cell.condition)].items()
        for channel, share in zip(channels, values, strict=True)
    ]
    columns = ["subject", "group", "band", "channel", "relative_power", "condition"]
    write_table(job.output[0], pd.DataFrame(rows, columns=columns))
