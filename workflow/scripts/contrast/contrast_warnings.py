from eeginfo.core.jobs import current_job
from eeginfo.core.notices import with_short_names, write_warnings
from eeginfo.core.records import read_records
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table, table_of, write_table
from eeginfo.recordings.quality.attrition import (
    DataCounts,
    count_kept_data,
    loss_warnings,
    time_course_warnings,
)
from eeginfo.recordings.quality.notices import (
    analysed_reports,
    dropped_file_warnings,
    recording_warnings,
    sheet_warnings,
)
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import RECORDING_KEY, only_kept
from eeginfo.studies.contrast.designs.confounds import confound_warnings
from eeginfo.studies.contrast.designs.per_comparison import without_removed_bands
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.notices import (
    epoch_warnings,
    exclusion_warnings,
    missing_region_warnings,
    trial_warnings,
    with_warning_notes,
)
from eeginfo.studies.contrast.values.collect import read_values
from eeginfo.studies.contrast.verdicts.notices import count_warnings, floor_warnings

with current_job() as job:
    layout, groups = job.params.layout, job.params.groups
    kept = read_table(job.input.kept)
    values = only_kept(read_values(job.input.measured, layout.regions), kept)
    values = without_removed_bands(values, layout)
    reports = read_records(Report, job.input.reports)
    outliers, epochs = read_table(job.input.outliers), read_table(job.input.epochs)
    design = without_outliers(read_design(job.input.design), outliers)
    analysed = set(design[RECORDING_KEY].itertuples(index=False))
    write_table(job.output.kept, table_of(DataCounts, count_kept_data(reports, analysed, groups)))
    # Simulated subjects have no sheet whose pairing could be wrong.
    notices = sheet_warnings(analysed_reports(reports, kept), not layout.simulated, groups)
    notices += loss_warnings(reports, analysed, groups, job.params.epochs)
    notices += time_course_warnings(read_records(Report, job.input.courses))
    notices += dropped_file_warnings(read_records(Report, [job.input.dropped]))
    notices += confound_warnings(design, epochs, layout)
    notices += trial_warnings(kept, layout)
    notices += missing_region_warnings(values, layout)
    notices += count_warnings(only_kept(kept, design), layout)
    notices += floor_warnings(read_table(job.input.floors), layout)
    notices += exclusion_warnings(outliers)
    notices += epoch_warnings(epochs, job.params.pool)
    notices += recording_warnings(reports, kept, with_warning_notes(values, job.params.calls))
    notices = with_short_names(notices, [report.path for report in reports])
    write_warnings(job.output.text, job.output.records, notices)
