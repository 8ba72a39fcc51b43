from eeginfo.core.jobs import current_job
from eeginfo.core.names import natural_order
from eeginfo.core.records import read_records, write_records
from eeginfo.publishing.tsv import write_table
from eeginfo.recordings.quality.cohort import check_cohort
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import kept_table, skipped_table

with current_job() as job:
    reports = read_records(Report, job.input)
    reports.sort(key=lambda report: (natural_order(report.subject), report.condition))
    kept, dropped = check_cohort(reports, job.params.rules)
    write_table(job.output.kept, kept_table(kept))
    write_table(job.output.skipped, skipped_table(dropped))
    write_records(job.output.dropped, dropped)
