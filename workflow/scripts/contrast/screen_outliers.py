from eeginfo.contrast.measuring.collect import read_values
from eeginfo.contrast.statistics.pairs import pair_up
from eeginfo.contrast.statistics.screening import exclusions, flag_scores
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table, write_table

with current_job() as job:
    screening, values = job.params.screening, read_values(job.input.measured)
    subjects = read_table(job.input.recordings)["subject"].unique().tolist()
    screened = values[values["variant"].isin(screening.variants)]
    scores = flag_scores(pair_up(screened, subjects, job.params.conditions), screening.iqr_factor)
    write_table(job.output.scores, scores)
    write_table(job.output.outliers, exclusions(scores, subjects, screening.share))
