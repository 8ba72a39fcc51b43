from eeginfo.jobs import current_job, write_json
from eeginfo.networks.classifier_rows import classification_rows
from eeginfo.tsv import read_tsv

with current_job() as job:
    params, power = job.params, read_tsv(job.input[0])
    rows = classification_rows(
        power, params.groups, job.wildcards.protocol, params.settings, params.seed
    )
    write_json(job.output[0], list(rows))
