from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.tsv import read_table, table_of, write_table
from eeginfo.recordings.montage.topomap import head_positions
from eeginfo.recordings.report import Report
from eeginfo.studies.networks.cohort import Participant
from eeginfo.studies.networks.subgroups import with_subgroups

with current_job() as job:
    kept = read_table(job.input.checked)[["subject"]]
    participants = kept.merge(table_of(Participant, job.params.participants))
    write_table(job.output.subjects, with_subgroups(participants, job.params.seed))
    reports = {report.subject: report for report in read_records(Report, job.input.reports)}
    first = reports[kept["subject"].iloc[0]]
    write_table(job.output.positions, head_positions(first.channels, [first]))
