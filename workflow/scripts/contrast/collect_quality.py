from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import read_table, table_of, write_table
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import RECORDING_KEY, only_kept
from eeginfo.studies.contrast.values.band_powers import band_powers_table
from eeginfo.studies.contrast.values.collect import (
    epochs_table,
    in_order,
    quality_table,
    recorded_spectra_table,
    spectra_table,
)
from eeginfo.studies.contrast.values.quality import Quality

with current_job() as job:
    order = job.params.order
    kept = read_table(job.input.checked)
    assessed = only_kept(table_of(Quality, read_records(Quality, job.input.assessed)), kept)
    reports = table_of(Report, read_records(Report, job.input.reports))
    write_table(job.output.quality, quality_table(assessed, reports, order))
    write_table(job.output.spectra, spectra_table(assessed, order))
    design = kept[RECORDING_KEY].drop_duplicates()
    design["group"] = design["subject"].map(job.params.groups).fillna("")
    write_table(job.output.recorded, recorded_spectra_table(reports, design))
    write_table(job.output.powers, band_powers_table(in_order(assessed, order)))
    write_table(job.output.epochs, epochs_table(reports, kept, order))
