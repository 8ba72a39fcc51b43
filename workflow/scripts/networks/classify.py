from eeginfo.core.jobs import current_job
from eeginfo.networks.classifier_table import classification_table
from eeginfo.publishing.tsv import read_table, write_table

with current_job() as job:
    params, power, protocol = job.params, read_table(job.input[0]), job.wildcards.protocol
    table = classification_table(power, params.groups, protocol, params.settings, params.seed)
    write_table(job.output[0], table)
