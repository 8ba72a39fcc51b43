"""The contrast's table of acquisition indices, with what each flag asks of its measures."""

from functools import partial

import pandas as pd

from eeginfo.inference.comparison import Comparison
from eeginfo.inference.confounds import report
from eeginfo.inference.confounds.indices import Index
from eeginfo.publishing.report_elements import Acquisition
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.labels import listed_measures


def acquisition_table(
    tests: pd.DataFrame, comparison: Comparison, layout: Layout
) -> Acquisition | None:
    """Turn one comparison's rows of confound_tests.tsv into a table, if there are any."""
    return report.acquisition_table(tests, comparison, partial(_consequence, layout=layout))


def _consequence(index: Index, analyses: str, layout: Layout) -> str:
    """Say what a flag asks of a finding. `analyses` is the cell of confound_tests.tsv."""
    measures = index.measures(layout)
    if not measures:
        return "That bears on none of this study's measures."
    finding = "A finding"
    if len(measures) < len(layout.measures):
        finding += f" for {listed_measures(measures, layout)}"
    if index.vetoes:
        return f"{finding} is therefore doubtful."
    return f"{finding} must also hold {report.recheck_scopes(index, analyses)}."
