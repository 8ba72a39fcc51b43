"""The comparisons, models, associations and predictions as LaTeX.

Each table is split by variant and by comparison, term or score, so that every float fits a page.
"""

from collections.abc import Callable, Iterator

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.inference.comparison import PAIRED, comparisons_of
from eeginfo.publishing import latex
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import WITHHELD, reason_for
from eeginfo.studies.contrast.designs.per_comparison import rows_of
from eeginfo.studies.contrast.effects.paper_tables import Table
from eeginfo.studies.contrast.layout import Layout

# What Holm's correction covers, by kind of comparison.
FAMILIES = {
    "paired": "all paired comparisons",
    "groups": "all comparisons of groups",
    "interaction": "all interactions",
}
P_HEADER = ["$p$", "Holm $p$"]
Cells = Callable[[pd.Series], list[str]]


def design_latex(name: str, table: pd.DataFrame, layout: Layout, everyone: bool) -> str:
    """Return the floats of the table <name>.tsv. `everyone` says that no subject is excluded."""
    floats: list[str] = []
    folder = "contrast/all_subjects" if everyone else "contrast"
    opening = "Simulated data. " if layout.simulated else ""
    closing = " No subject is excluded." if everyone else ""
    for variant in layout.variants:
        for part in FORMATTERS[name](where(table, variant=variant), layout):
            label = f"{folder}/{name}_{len(floats) + 1}"
            caption = (
                f"{opening}{latex.text(spaced(variant).capitalize())}: {part.caption}{closing}"
            )
            floats.append(latex.table(label, caption, part.header, part.rows, part.footnotes))
    return "\n".join(floats)


def _comparisons(table: pd.DataFrame, layout: Layout) -> Iterator[Table]:
    def cells(row: pd.Series) -> list[str]:
        return [_sizes(row), *_estimate(row), latex.number(row["auc"])]

    for comparison in comparisons_of(layout):
        rows = rows_of(table, comparison)
        effect = "Hedges' $g$" if comparison.between_groups else "$d_z$"
        tests = "; ".join(rows.loc[rows["method"] != "none", "method"].unique()) or "none possible"
        caption = (
            f"{latex.text(comparison.title)}, with BCa bootstrap intervals. Test: {tests}. Holm's "
            f"correction covers {FAMILIES[comparison.kind]}, over all measures and variants."
        )
        withheld = []
        for verdict in WITHHELD:
            labels = [layout.labels[name] for name in where(rows, verdict=verdict)["measure"]]
            if labels:
                names = join_and(map(latex.label, labels))
                reason = reason_for(verdict, layout.confidence, comparison.between_groups)
                withheld.append(f"No verdict from the interval of {names}: {reason}.")
        header = ["$n$", effect, latex.text(layout.interval), "AUC"]
        yield _table(rows, caption, header, cells, layout, withheld)


def _prediction(table: pd.DataFrame, layout: Layout) -> Iterator[Table]:
    def cells(row: pd.Series) -> list[str]:
        return [_sizes(row), *map(latex.number, row[["auc_spectrum", "auc_with_measure"]])]

    for comparison in comparisons_of(layout):
        caption = (
            f"cross-validated AUC for {latex.text(comparison.title)}. $p$ tests the gain. Holm's "
            f"correction covers {FAMILIES[comparison.kind]}, over all measures and variants."
        )
        header = ["$n$", "Band powers", "With the measure"]
        yield _table(rows_of(table, comparison), caption, header, cells, layout)


def _models(table: pd.DataFrame, layout: Layout) -> Iterator[Table]:
    def cells(row: pd.Series) -> list[str]:
        df = f"{latex.number(row['df_num'], 0)}, {latex.number(row['df_den'], 1)}"
        return [str(row["n"]), latex.number(row["statistic"]), df]

    for term, rows in table.groupby("term", sort=False):
        caption = (
            f"the term {latex.text(spaced(term))} of each measure's model, given all other terms. "
            "Holm's correction covers this term in all measures and variants."
        )
        yield _table(rows, caption, ["$n$", "$F$", "df"], cells, layout)


def _associations(table: pd.DataFrame, layout: Layout) -> Iterator[Table]:
    def cells(row: pd.Series) -> list[str]:
        return [str(row["n"]), *_estimate(row)]

    for (score, level), rows in table.groupby(["score", "level"], sort=False):
        caption = (
            f"correlation with {latex.text(spaced(score))}, {level} subjects. Holm's correction "
            "covers this score and level in all measures and variants."
        )
        yield _table(rows, caption, ["$n$", "$r$", latex.text(layout.interval)], cells, layout)


def _table(
    records: pd.DataFrame,
    caption: str,
    header: list[str],
    cells: Cells,
    layout: Layout,
    remarks: list[str] | None = None,
) -> Table:
    """Put each row's measure before its `cells` and its p-values after them, with footnotes."""
    marks, footnotes = latex.numbered_notes(records["note"].unique())
    rows = []
    for _, row in records.iterrows():
        label = latex.label(layout.labels[row["measure"]])
        if mark := marks.get(row["note"]):
            label += f" {mark}"
        rows.append([label, *cells(row), *map(latex.p_value, row[["p", "p_holm"]])])
    header = ["Measure", *header, *P_HEADER]
    return Table(records, caption, header, rows, footnotes + (remarks or []))


def _sizes(row: pd.Series) -> str:
    paired = row["kind"] == PAIRED
    return str(row["n_first"]) if paired else f"{row['n_first']}, {row['n_second']}"


def _estimate(row: pd.Series) -> list[str]:
    low, high = map(latex.number, row[["ci_low", "ci_high"]])
    return [latex.number(row["estimate"]), f"({low}, {high})"]


FORMATTERS = {
    "comparisons": _comparisons,
    "prediction": _prediction,
    "models": _models,
    "associations": _associations,
}
