from eeginfo.core.jobs import current_job
from eeginfo.core.names import natural_order
from eeginfo.core.records import read_records, write_records
from eeginfo.errors import InputError
from eeginfo.publishing.tsv import write_table
from eeginfo.recordings.quality.cohort import check_cohort, partners_left_out
from eeginfo.recordings.quality.decided import decided_table
from eeginfo.recordings.quality.unmatched import unmatched_problems
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import kept_table, skipped_table

with current_job() as job:
    decisions, rules = job.params.decisions, job.params.rules
    by_study = {study: read_records(Report, job.input[study]) for study in decisions}
    unmatched = unmatched_problems((decisions[study], by_study[study]) for study in decisions)
    reports = by_study[job.wildcards.study]
    reports.sort(key=lambda report: (natural_order(report.subject), report.condition))
    try:
        kept, dropped = check_cohort(reports, rules)
    except InputError as error:
        raise InputError(unmatched + error.details) from None
    if unmatched:
        raise InputError(unmatched)
    write_table(job.output.kept, kept_table(kept))
    write_table(job.output.skipped, skipped_table(dropped))
    partners = partners_left_out(reports, rules)
    write_table(job.output.decided, decided_table(kept, dropped, partners, rules.groups))
    write_records(job.output.dropped, dropped)
