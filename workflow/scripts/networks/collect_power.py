import pandas as pd

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.networks.power import Power

with current_job() as job:
    shares = {power.subject: power.shares for power in read_records(Power, job.input.power)}
    channels = read_table(job.input.positions)["channel"]
    rows = [
        (person.subject, person.group, band, channel, share)
        for person in read_table(job.input.subjects).itertuples()
        for band, values in shares[person.subject].items()
        for channel, share in zip(channels, values, strict=True)
    ]
    columns = ["subject", "group", "band", "channel", "relative_power"]
    write_table(job.output[0], pd.DataFrame(rows, columns=columns))
