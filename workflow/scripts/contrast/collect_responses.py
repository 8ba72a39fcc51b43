from collections.abc import Iterable, Iterator
from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records
from eeginfo.inference.design import CELL
from eeginfo.inference.design_table import read_design
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.recordings.montage.topomap import scalp_positions
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import Segment, load_segments
from eeginfo.studies.contrast.designs.datasets import FEATURE
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.figures.responses import responses_figure
from eeginfo.studies.contrast.responses.averages import grand_averages
from eeginfo.studies.contrast.values.collect import read_values


def load_averages(paths: Iterable[str]) -> Iterator[Segment]:
    for path in paths:
        yield from load_segments(Path(path))


with current_job() as job:
    key = [*CELL, *FEATURE]
    at_events = read_table(job.input.measures, exact=True)
    at_random = read_values(job.input.random).rename(columns={"value": "random"})
    onsets = at_events[[*key, "value", "epochs"]].merge(at_random[[*key, "random"]])
    write_table(job.output.random_onsets, onsets.rename(columns={"epochs": "trials"}))

    design = without_outliers(read_design(job.input.design), read_table(job.input.outliers))
    averages = grand_averages(load_averages(job.input.averages), design)
    timing = next(average.timing for average in load_averages(job.input.averages) if average.timing)
    averages["in_response"] = averages["time"].between(*timing.response, inclusive="left")
    reports = read_records(Report, job.input.reports)
    averages = averages.merge(scalp_positions(averages["channel"].unique().tolist(), reports))
    write_table(job.output.averages, averages)
    figure = responses_figure(averages, job.params.layout)
    save(figure, Path(job.output.figures[0]).parent, "figure_responses")
