"""The sentences on how the measures correlate with the scores."""

from collections.abc import Iterator

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.inference.doubts import may_be_group_difference
from eeginfo.publishing.report_elements import counted, number, span
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.labels import row_labels


def association_findings(table: pd.DataFrame, layout: Layout) -> Iterator[str]:
    """Summarise associations.tsv for each score and level (between or within subjects)."""
    for (score, level), rows in table.groupby(["score", "level"], sort=False):
        opening = f"With {spaced(score)}, {level} subjects"
        tested = rows.dropna(subset="p_holm")
        if tested.empty:
            yield f"{opening}: no correlation could be tested; associations.tsv says why."
            continue
        significant = tested[tested["p_holm"] <= LEVEL]
        correlations = [
            f"r = {number(r)} for {label}"
            for label, r in zip(
                row_labels(significant, layout), significant["estimate"], strict=True
            )
        ]
        text = f"{opening} (n = {span(tested['n'])}). Significant after correction: "
        text += join_and(correlations) if correlations else "none"
        if untested := len(rows) - len(tested):
            text += f" ({untested} of {counted(len(rows), 'test')} could not be made)"
        text += "."
        if layout.groups and level == "between":
            records = significant.to_dict("records")
            is_confounded = [may_be_group_difference(row, layout.confidence) for row in records]
            if any(is_confounded):
                labels = join_and(row_labels(significant[is_confounded], layout))
                text += f" For {labels}, this may be a difference between the groups."
        yield text
