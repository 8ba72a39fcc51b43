from pathlib import Path

from eeginfo.core.jobs import current_job
from eeginfo.publishing.style import save
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.networks.case_results import TABLES, CaseResults
from eeginfo.studies.networks.figures.edges import edges_figure
from eeginfo.studies.networks.outline import edge_figure_names
from eeginfo.studies.networks.terms import case_label

with current_job() as job:
    params, folder = job.params, Path(job.input.positions).parent
    tables = [read_table(job.input[name]) for name in TABLES]
    positions = read_table(job.input.positions)
    for comparison, name in edge_figure_names(params.factors).items():
        for method, band in params.cases.pairs:
            title = case_label(method, band, params.cases)
            results = CaseResults.select(comparison, method, band, tables)
            figure = edges_figure(results, positions, title, params.simulated)
            save(figure, folder / method / band / "figures", name)
