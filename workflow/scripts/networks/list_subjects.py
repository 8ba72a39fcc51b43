from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.inference.design_table import design_table
from eeginfo.publishing.tsv import read_table, table_of, write_table
from eeginfo.recordings.montage.topomap import head_positions
from eeginfo.recordings.quality.attrition import DataCounts, count_kept_data
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import ONLY_CONDITION
from eeginfo.studies.networks.cohort import Participant
from eeginfo.studies.networks.subgroups import with_subgroups

with current_job() as job:
    kept, reports = read_table(job.input.checked), list(read_records(Report, job.input.reports))
    write_table(job.output.design, design_table(reports, job.params.covariates, kept))
    cells = set(zip(kept["subject"], kept["condition"], strict=True))
    counts = table_of(DataCounts, count_kept_data(reports, cells, job.params.groups))
    write_table(job.output.kept, counts.replace({"condition": {"": ONLY_CONDITION}}))
    subjects = kept[["subject"]].drop_duplicates()
    participants = subjects.merge(table_of(Participant, job.params.participants))
    write_table(job.output.subjects, with_subgroups(participants, job.params.seed))
    usable = {report.cell: report for report in reports if report.has_usable_epochs}
    first = usable[kept["subject"].iloc[0], kept["condition"].iloc[0]]
    write_table(job.output.positions, head_positions(first.channels, [first]))
