from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.inference.comparison import comparisons_of
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.recordings.montage.topomap import scalp_positions
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.designs.per_comparison import rows_of
from eeginfo.studies.contrast.exhibits import map_figure_names
from eeginfo.studies.contrast.figures.maps import maps_figure

with current_job() as job:
    layout = job.params.layout
    effects = read_table(job.input.effects)
    channels = effects["channel"].unique().tolist()
    positions = scalp_positions(channels, read_records(Report, job.input.reports))
    write_table(job.output.positions, positions)
    for comparison, name in zip(comparisons_of(layout), map_figure_names(layout), strict=True):
        figure = maps_figure(rows_of(effects, comparison), positions, comparison, layout)
        save(figure, Path(job.output.figures[0]).parent, name)
