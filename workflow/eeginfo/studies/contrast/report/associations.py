"""The sentences that state how the measures go with the scores."""

from collections.abc import Iterator

import pandas as pd

from eeginfo.core.names import listed, spoken
from eeginfo.publishing.report_elements import counted, number, span
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.findings import names_of


def association_findings(table: pd.DataFrame, layout: Layout) -> Iterator[str]:
    for (score, level), own in table.groupby(["score", "level"], sort=False):
        start, tests = f"With {spoken(score)}, {level} subjects", own.dropna(subset="p_holm")
        if tests.empty:
            yield f"{start}: no correlation could be tested; associations.tsv says why."
            continue
        passing = tests[tests["p_holm"] <= LEVEL]
        pairs = zip(names_of(passing, layout), passing["estimate"], strict=True)
        found = (
            listed(f"r = {number(r)} for {name}" for name, r in pairs) if len(passing) else "none"
        )
        text = f"{start} (n = {span(tests['n'])}). Significant after correction: {found}"
        text += f"{_untested(own)}."
        if doubtful := names_of(passing[passing["note"].str.contains("between groups")], layout):
            text += f" For {listed(doubtful)}, this may be a difference between the groups."
        yield text


def _untested(rows: pd.DataFrame) -> str:
    lost = int(rows["p_holm"].isna().sum())
    return f" ({lost} of {counted(len(rows), 'test')} could not be made)" if lost else ""
