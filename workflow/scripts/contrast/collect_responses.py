from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.recordings.montage.head_map import scalp_positions
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import load_segments
from eeginfo.studies.contrast.designs.sides import CELL, SCORE
from eeginfo.studies.contrast.designs.table import read_design, without_outliers
from eeginfo.studies.contrast.figures.responses import responses_figure
from eeginfo.studies.contrast.responses.averages import grand_averages
from eeginfo.studies.contrast.values.collect import read_values

with current_job() as job:
    key, values = [*CELL, *SCORE], read_table(job.input.measures, exact=True)
    random = read_values(job.input.random).rename(columns={"value": "random"})
    both = values[[*key, "value", "epochs"]].merge(random[[*key, "random"]])
    write_table(job.output.random_onsets, both.rename(columns={"epochs": "trials"}))

    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    paths = list(map(Path, job.input.averages))
    averages = grand_averages((own for path in paths for own in load_segments(path)), design)
    reports = read_records(Report, job.input.reports)
    positions = scalp_positions(averages["channel"].unique().tolist(), reports)
    timing = next(own.timing for path in paths for own in load_segments(path) if own.timing)
    averages["in_response"] = averages["time"].between(*timing.response, inclusive="left")
    write_table(job.output.averages, averages := averages.merge(positions))
    figure = responses_figure(averages, job.params.layout)
    save(figure, Path(job.output.figures[0]).parent, "figure_responses")
