from eeginfo import notices
from eeginfo.files import write_text
from eeginfo.jobs import current_job, read_records
from eeginfo.recordings.cohort import of_kept
from eeginfo.tsv import read_tsv

with current_job() as job:
    given = dict(job.input.items())
    lines = notices.skip_warnings(read_tsv(given["skipped"]))
    for path in given.get("outliers", []):
        lines += notices.exclusion_warnings(read_tsv(path))
    reports = of_kept(read_records(given["reports"]), read_tsv(given["kept"]))
    lines += notices.recording_warnings(reports, read_records(given.get("records", [])))
    for path in given.get("noted", []):
        lines += notices.table_warnings(read_tsv(path))
    for subject, path in zip(job.params.patients, given.get("significance", []), strict=True):
        lines += notices.null_model_warnings(subject, read_tsv(path))
    write_text(job.output[0], "".join(f"{line}\n" for line in lines))
