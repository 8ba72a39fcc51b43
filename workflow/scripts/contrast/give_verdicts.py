from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.values.collect import read_values, rechecks_table
from eeginfo.studies.contrast.verdicts.judge import Judge
from eeginfo.studies.contrast.verdicts.tables import floors_table, verdicts_table

with current_job() as job:
    params = job.params
    kept, values = read_table(job.input.recordings), read_table(job.input.measures)
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    rechecked = read_values(job.input.rechecked, params.layout.regions)
    rechecks = rechecks_table(rechecked, kept, params.order)
    epochs = read_table(job.input.epochs)
    settings = params.layout, params.verdict_settings, params.resampling
    confounds, noise = read_table(job.input.confounds), read_table(job.input.noise)
    judge = Judge(design, kept, epochs, *settings, confounds, noise, read_table(job.input.decided))
    write_table(job.output.verdicts, verdicts_table(values, rechecks, judge))
    write_records(job.output.layout, [params.layout])
    write_table(job.output.rechecks, rechecks)
    write_table(job.output.floors, floors_table(values, rechecks, design, params.layout))
