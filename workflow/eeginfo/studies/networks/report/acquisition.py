"""What a flagged acquisition index asks of a finding in the networks, for the page and Methods."""

from collections.abc import Iterator

import pandas as pd

from eeginfo.core.names import join_and
from eeginfo.inference.confounds.indices import Index
from eeginfo.inference.confounds.report import INDEX_NAMED, recheck_scopes
from eeginfo.studies.networks.families import is_rebuilt
from eeginfo.studies.networks.method_kinds import INDEX_LEVELS, REFERENCE_LEVEL, bears_on
from eeginfo.studies.networks.outline import Outline
from eeginfo.studies.networks.terms import method_label


def consequence(index: Index, analyses: str, method: str) -> str:
    """Say what a flag asks of a finding. `analyses` is the cell of confound_tests.tsv."""
    if not bears_on(index, method):
        return "That does not bear on these graphs."
    if index.vetoes or not is_rebuilt(method):
        return "A finding is therefore doubtful."
    return f"A finding must also hold {recheck_scopes(index, analyses)}."


def doubts_sentences(outline: Outline, index_tests: pd.DataFrame) -> Iterator[str]:
    """Yield the Methods sentences on the doubts, given confound_tests.tsv."""
    methods = outline.settings.methods
    settings = outline.settings
    differences = ["channels", "stated filters", "sampling rate", "length"]
    if settings.cleaning:
        differences.append("cleaning")
    if settings.decisions:
        differences.append("manual decisions")
    *others, last = differences
    embeddings = " or, for SMI, in their embeddings or codebook sizes" if "smi" in methods else ""
    yield (
        f"A finding was doubtful if its sides differed in their {', '.join(others)} or "
        f"{last}{embeddings}. Unequal noise was not rechecked."
    )
    if index_tests.empty:
        return
    tested = [INDEX_NAMED[name] for name in index_tests["index"].unique()]
    labels = (index.label.lower() for index in tested)
    yield f"The sides were compared by t tests in these acquisition indices: {join_and(labels)}."
    if lax := [index.label.lower() for index in tested if index in INDEX_LEVELS]:
        yield f"The level was {REFERENCE_LEVEL} for {join_and(lax)}, to detect another reference."
    flagged = index_tests[index_tests["flagged"]].drop_duplicates(["index", "analyses"])
    if flagged.empty:
        yield "None was flagged."
    for name, analyses in zip(flagged["index"], flagged["analyses"], strict=True):
        index = INDEX_NAMED[name]
        clauses = []
        for method in (method for method in methods if bears_on(index, method)):
            outcome = "was doubtful"
            if is_rebuilt(method) and not index.vetoes:
                outcome = f"also had to hold {recheck_scopes(index, analyses)}"
            clauses.append(f"a finding in {method_label(method, outline.cases)} {outcome}")
        if clauses:
            yield f"Where the index of {index.label.lower()} was flagged, {'; '.join(clauses)}."
