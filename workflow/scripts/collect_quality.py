from eeginfo.contrast.collect import QUALITY_COLUMNS, published_rows, with_reports
from eeginfo.contrast.spectra import cohort_spectra
from eeginfo.jobs import current_job, read_records
from eeginfo.recordings.cohort import of_kept
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    conditions, variants = job.params.conditions, job.params.variants
    records = of_kept(read_records(job.input.assessed), read_tsv(job.input.checked))
    records = with_reports(records, read_records(job.input.reports))
    rows = published_rows(records, condition=conditions, variant=variants)
    write_tsv(job.output.quality, rows, QUALITY_COLUMNS)
    write_tsv(job.output.spectra, cohort_spectra(rows, variants, conditions))
