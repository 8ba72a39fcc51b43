from eeginfo.core.files import write_text
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.networks.paper_doubts import with_doubts
from eeginfo.studies.networks.tables import classification_latex

with current_job() as job:
    table = with_doubts(read_table(job.input.classified), read_table(job.input.doubts))
    write_table(job.output.classification, table)
    write_table(job.output.tsv, table)
    write_text(job.output.tex, classification_latex(table, job.params.simulated))
