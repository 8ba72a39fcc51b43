from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save_preview
from eeginfo.publishing.tsv import read_table, table_of, where
from eeginfo.studies.contrast.courses.external_signals import ExternalValue, read_external_signals
from eeginfo.studies.contrast.figures.time_courses import time_courses_figure

with current_job() as job:
    params = job.params
    courses = read_table(job.input.courses)
    recordings = read_table(job.input.recordings)
    epochs = read_table(job.input.epochs).query("kept")
    epochs["seconds"] = (recordings["samples"] / recordings["sfreq"]).max()
    readings = [
        reading
        for path in params.reads
        for reading in read_external_signals(path, params.code_page)
    ]
    external = table_of(ExternalValue, readings)
    for subject, path in zip(params.subjects, job.output, strict=True):
        figure = time_courses_figure(
            subject,
            where(courses, subject=subject),
            where(epochs, subject=subject),
            where(external, subject=subject),
            params.layout,
        )
        save_preview(figure, path)
