from eeginfo.jobs import current_job, read_records
from eeginfo.networks.positions import head_positions
from eeginfo.networks.subgroups import with_subgroups
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    kept = [row["subject"] for row in read_tsv(job.input.checked)]
    participants = {person["subject"]: person for person in job.params.participants}
    write_tsv(job.output.subjects, with_subgroups([participants[s] for s in kept], job.params.seed))
    first = next(
        report for report in read_records(job.input.reports) if report["subject"] == kept[0]
    )
    write_tsv(job.output.positions, head_positions(first["channels"], first["positions"]))
