from eeginfo.jobs import current_job, read_records
from eeginfo.recordings.cohort import RECORDING_COLUMNS, SKIPPED_COLUMNS, check_cohort
from eeginfo.tsv import natural_order, write_tsv

with current_job() as job:
    reports = read_records(job.input)
    reports.sort(key=lambda report: (natural_order(report["subject"]), report["condition"]))
    kept, dropped = check_cohort(reports, **job.params.rules)
    rows = (r | {"channels": ", ".join(r["channels"]), "note": "; ".join(r["notes"])} for r in kept)
    write_tsv(job.output.kept, rows, RECORDING_COLUMNS)
    reasons = (report | {"reason": " ".join(report["problems"])} for report in dropped)
    write_tsv(job.output.skipped, reasons, SKIPPED_COLUMNS)
