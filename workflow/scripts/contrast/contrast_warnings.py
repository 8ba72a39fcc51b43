from eeginfo.contrast.designs.confounds import confound_warnings
from eeginfo.contrast.designs.table import read_design, without_outliers
from eeginfo.contrast.measuring.collect import read_values
from eeginfo.contrast.notices import (
    epoch_warnings,
    exclusion_warnings,
    lost_measures,
    relevant_notes,
    undeclared_channels,
)
from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import read_table, table_of
from eeginfo.recordings.notices import recording_warnings, skip_warnings, write_warnings
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import of_kept

with current_job() as job:
    kept = read_table(job.input.kept)
    values = of_kept(read_values(job.input.measured, job.params.layout.regions), kept)
    reports = table_of(Report, read_records(Report, job.input.reports))
    lines = skip_warnings(read_table(job.input.skipped))
    outliers, epochs = read_table(job.input.outliers), read_table(job.input.epochs)
    design = without_outliers(read_design(job.input.design), outliers)
    lines += confound_warnings(design, epochs, job.params.layout)
    lines += undeclared_channels(values, job.params.layout)
    lines += exclusion_warnings(outliers)
    lines += epoch_warnings(epochs, job.params.pool)
    noted = [reports, relevant_notes(values, job.params.calls)]
    lines += recording_warnings(kept, noted, lost_measures(values))
    write_warnings(job.output[0], lines)
