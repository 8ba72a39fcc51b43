from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import write_table
from eeginfo.recordings.cleaning.component_table import component_table
from eeginfo.recordings.cleaning.record import read_cleanings

with current_job() as job:
    write_table(job.output.components, component_table(read_cleanings(job.input.cleanings)))
