"""Sentences for "Further findings": correlations with scores, and agreement with the paper."""

from collections.abc import Iterator, Sequence

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.inference.doubts import may_be_group_difference
from eeginfo.publishing.report_elements import counted, number, span
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.labels import label_with_variant, row_labels
from eeginfo.studies.contrast.report.published import DISAGREEMENTS, Agreement, Replication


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


def agreement_sentence(replications: Sequence[Replication], layout: Layout) -> str:
    """Say how many effects agree with those of Darmon et al., and name any that disagree."""
    total = counted(len(replications), "effect")
    judged = [effect for effect in replications if effect.is_judged]
    if not judged:
        return f"No verdict can be given on the {total} set beside those of Darmon et al."
    n_agreeing = sum(effect.agreement is Agreement.AGREES for effect in judged)
    disagreeing = [
        label_with_variant(effect.variant, effect.measure, layout)
        for effect in judged
        if effect.agreement in DISAGREEMENTS
    ]
    clauses = [
        _count_is(n_agreeing, "in agreement"),
        _count_is(len(disagreeing), "in disagreement"),
    ]
    if disagreeing:
        clauses[-1] += f" ({join_and(disagreeing)})"
    if n_between := len(judged) - n_agreeing - len(disagreeing):
        clauses.append(_count_is(n_between, "in between"))
    if n_unjudged := len(replications) - len(judged):
        clauses.append(_count_is(n_unjudged, "without a verdict"))
    return (
        f"Of {total} set beside those of Darmon et al., {join_and(clauses)}. "
        "The first table has each."
    )


def _count_is(count: int, predicate: str) -> str:
    return f"{count} {'is' if count == 1 else 'are'} {predicate}"
