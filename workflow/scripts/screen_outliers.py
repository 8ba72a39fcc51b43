from eeginfo.contrast.pairs import pair_up
from eeginfo.contrast.screening import SCORE_COLUMNS, exclusions, flag_scores
from eeginfo.jobs import current_job, read_records
from eeginfo.tsv import read_tsv, write_tsv

with current_job() as job:
    screening = job.params.screening
    subjects = list(dict.fromkeys(row["subject"] for row in read_tsv(job.input.recordings)))
    records = [r for r in read_records(job.input.measured) if r["variant"] in screening["variants"]]
    pairs = pair_up(records, subjects, job.params.conditions)
    scores = flag_scores(dict(sorted(pairs.items())), subjects, screening["iqr_factor"])
    write_tsv(job.output.scores, scores, SCORE_COLUMNS)
    write_tsv(job.output.outliers, exclusions(scores, subjects, screening["share"]))
