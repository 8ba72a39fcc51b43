from pathlib import Path

from eeginfo.core.files import write_text
from eeginfo.core.jobs import current_job
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.effects.latex_tables import design_latex

with current_job() as job:
    for path in map(Path, job.output):
        cohort = path.parent.parent
        table = read_table(cohort / f"{path.stem}.tsv")
        everyone = cohort.name == "all_subjects"
        write_text(path, design_latex(path.stem, table, job.params.layout, everyone))
