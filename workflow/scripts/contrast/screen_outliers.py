from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.inference.design_table import design_table
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.effects.screening import exclusions, screened_scores
from eeginfo.studies.contrast.values.collect import read_values

with current_job() as job:
    params = job.params
    values = read_values(job.input.measured)
    reports = list(read_records(Report, job.input.reports))
    design = design_table(reports, params.covariates, read_table(job.input.recordings))
    screened = values[values["variant"].isin(params.screening.variants)]
    screened = screened[screened["measure"].isin(params.screening.measures)]
    scores = screened_scores(screened, design, params.conditions, params.screening.iqr_factor)
    subjects = design["subject"].unique().tolist()
    write_table(job.output.design, design)
    write_table(job.output.scores, scores)
    outliers = exclusions(scores, subjects, params.screening.share, params.kept)
    write_table(job.output.outliers, outliers)
