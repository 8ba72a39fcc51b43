from eeginfo.jobs import current_job, read_records
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    power = {record["subject"]: record["power"] for record in read_records(job.input.power)}
    channels = [row["channel"] for row in read_tsv(job.input.positions)]
    rows = (
        {"subject": person["subject"], "group": person["group"], "band": band}
        | {"channel": channel, "relative_power": share}
        for person in read_tsv(job.input.subjects)
        for band, shares in power[person["subject"]].items()
        for channel, share in zip(channels, shares, strict=True)
    )
    write_tsv(job.output[0], rows)
