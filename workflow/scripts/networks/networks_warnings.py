from eeginfo.core.jobs import current_job
from eeginfo.core.notices import Notice, with_short_names, write_warnings
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import read_table, table_of
from eeginfo.recordings.quality.notices import (
    analysed_reports,
    dropped_file_warnings,
    recording_warnings,
    sheet_warnings,
)
from eeginfo.recordings.report import Report
from eeginfo.studies.networks.paper_doubts import doubt_warnings
from eeginfo.studies.networks.power import Power
from eeginfo.studies.networks.subgroups import skipped_conditions

with current_job() as job:
    reports, kept = read_records(Report, job.input.reports), read_table(job.input.kept)
    power = table_of(Power, read_records(Power, job.input.power))
    factors, design = job.params.factors, read_table(job.input.design)
    group_of = dict(zip(design["subject"], design["group"], strict=True))
    notices = sheet_warnings(analysed_reports(reports, kept), len(factors.conditions) > 1, group_of)
    notices += dropped_file_warnings(read_records(Report, [job.input.dropped]))
    notices += recording_warnings(reports, kept, power)
    notices += skipped_conditions(design, factors)
    notices += doubt_warnings(read_table(job.input.doubts))
    for path in job.input.noted:
        table = read_table(path)
        for note, rows in table[table["note"] != ""].groupby("note", sort=False):
            notices.append(
                Notice.from_foreign_text("networks", note, rows["subject"].unique().tolist())
            )
    notices = with_short_names(notices, [report.path for report in reports])
    write_warnings(job.output.text, job.output.records, notices)
