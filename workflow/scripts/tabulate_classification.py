from eeginfo.files import write_text
from eeginfo.jobs import current_job, read_records
from eeginfo.networks.tables import classification_latex
from eeginfo.tsv import write_tsv

with current_job() as job:
    rows = read_records(job.input)
    write_tsv(job.output.classification, rows)
    write_tsv(job.output.tsv, rows)
    write_text(job.output.tex, classification_latex(rows, job.params.simulated))
