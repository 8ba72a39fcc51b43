from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save_preview
from eeginfo.publishing.tsv import read_table, table_of, where
from eeginfo.studies.contrast.courses.external_signals import Reading, read_beside
from eeginfo.studies.contrast.figures.course import course_figure

with current_job() as job:
    params, kept = job.params, read_table(job.input.recordings)
    epochs = read_table(job.input.epochs).query("kept")
    epochs["seconds"] = (kept["samples"] / kept["sfreq"]).max()
    readings = [reading for path in params.reads for reading in read_beside(path, params.code_page)]
    tables = read_table(job.input.courses), epochs, table_of(Reading, readings)
    for subject, path in zip(params.subjects, job.output, strict=True):
        courses, own, beside = (where(table, subject=subject) for table in tables)
        save_preview(course_figure(subject, courses, own, beside, params.layout), path)
