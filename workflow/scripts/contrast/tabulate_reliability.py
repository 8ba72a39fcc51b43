from eeginfo.core.jobs import current_job
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.robustness.reliability import reliability_table
from eeginfo.studies.contrast.values.collect import read_values

with current_job() as job:
    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    halves = job.input.first, job.input.second
    earlier, later = (read_values(half, job.params.layout.regions) for half in halves)
    write_table(job.output[0], reliability_table(earlier, later, design, job.params.layout))
