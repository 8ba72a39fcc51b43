"""The tables of Darmon et al., selected from the statistics and formatted as LaTeX."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.publishing import latex
from eeginfo.publishing.report_elements import span
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import WITHHELD, reason_for
from eeginfo.studies.contrast.exhibits import table_name
from eeginfo.studies.contrast.layout import Layout

SIDES = ["first", "second"]


@dataclass(frozen=True)
class Statistics:
    """The published tables of these names."""

    summary: pd.DataFrame
    effects: pd.DataFrame
    wilcoxon: pd.DataFrame
    kendall: pd.DataFrame


@dataclass(frozen=True)
class Table:
    """A table's `records` at full precision for the TSV file, and its parts as LaTeX."""

    records: pd.DataFrame
    caption: str
    header: list[str]
    rows: list[list[str]]
    footnotes: Sequence[str] = ()


def paper_tables(statistics: Statistics, layout: Layout) -> Iterator[tuple[str, Table]]:
    """Yield the file name and the content of each of the paper's tables, for each variant."""
    for variant in layout.variants:
        summary, effects, wilcoxon, kendall = (
            where(table, variant=variant) for table in vars(statistics).values()
        )
        tables = {
            "differences": _differences(summary, layout),
            "conditions": _conditions(summary, layout),
            "standard": _effects(effects, wilcoxon, "standard", layout),
            "robust": _effects(effects, wilcoxon, "robust", layout),
            "kendall_both": _kendall(kendall, "both", layout),
            "kendall_first": _kendall(kendall, layout.conditions[0], layout),
            "kendall_second": _kendall(kendall, layout.conditions[1], layout),
        }
        for kind, table in tables.items():
            title = latex.text(spaced(variant).capitalize())
            simulated = "Simulated data. " if layout.simulated else ""
            caption = f"{simulated}{title}: {table.caption}"
            yield table_name(kind, variant), replace(table, caption=caption)


def _means(summary: pd.DataFrame, column: str, layout: Layout) -> pd.DataFrame:
    return summary[["variant", "measure"]].assign(
        unit=summary["measure"].map(layout.units),
        n=summary["n"],
        mean=summary[f"{column}_mean"],
        sd=summary[f"{column}_sd"],
        note=summary["note"],
    )


def _mean_rows(summary: pd.DataFrame, columns: Sequence[str], layout: Layout) -> list[list[str]]:
    return [
        [
            latex.label(layout.label_with_unit(row["measure"])),
            str(row["n"]),
            *(latex.mean_and_sd(row[f"{name}_mean"], row[f"{name}_sd"]) for name in columns),
        ]
        for _, row in summary.iterrows()
    ]


def _differences(summary: pd.DataFrame, layout: Layout) -> Table:
    return Table(
        _means(summary, "difference", layout),
        f"difference scores, {latex.text(layout.difference)}.",
        ["Measure", "$n$", r"Mean $\pm$ SD"],
        _mean_rows(summary, ["difference"], layout),
    )


def _conditions(summary: pd.DataFrame, layout: Layout) -> Table:
    parts = []
    for side, condition in zip(SIDES, layout.conditions, strict=True):
        parts.append(_means(summary, side, layout))
        parts[-1].insert(3, "condition", condition)
    return Table(
        pd.concat(parts).sort_index(kind="stable"),
        r"mean $\pm$ SD in each condition.",
        ["Measure", "$n$", *(latex.text(spaced(name)) for name in layout.conditions)],
        _mean_rows(summary, SIDES, layout),
    )


def _effects(effects: pd.DataFrame, tests: pd.DataFrame, estimator: str, layout: Layout) -> Table:
    records = where(effects, estimator=estimator).merge(tests[["measure", "p", "p_holm"]])
    records["verdict"] = records.pop("verdict")  # after the released columns
    marks, footnotes = latex.numbered_notes(records["note"].unique())
    rows = [
        [
            latex.label(layout.labels[row.measure]),
            str(row.n),
            latex.number(row.estimate),
            f"({latex.number(row.ci_low)}, {latex.number(row.ci_high)}){marks.get(row.note, '')}",
            latex.p_value(row.p),
            latex.p_value(row.p_holm),
        ]
        for row in records.itertuples()
    ]
    caption = (
        f"{estimator} effect sizes ({layout.formula(estimator)}) of "
        f"{latex.text(layout.difference)}, with BCa bootstrap intervals. $p$ is from the two-sided "
        "Wilcoxon signed-rank test; Holm's correction covers all measures and variants."
    )
    header = ["Measure", "$n$", "Effect", latex.text(layout.interval), "$p$", "Holm $p$"]
    for verdict in WITHHELD:
        if names := [layout.labels[name] for name in where(records, verdict=verdict)["measure"]]:
            reason = reason_for(verdict, layout.confidence)
            footnotes.append(f"No verdict on {join_and(map(latex.label, names))}: {reason}.")
    return Table(records, caption, header, rows, footnotes)


def _kendall(kendall: pd.DataFrame, condition: str, layout: Layout) -> Table:
    """Lay out the correlations as a full matrix in the records, and a lower triangle in LaTeX."""
    chosen = where(kendall, condition=condition)
    names = layout.measures
    a, b = (pd.Index(names).get_indexer(chosen[column]) for column in ("measure_a", "measure_b"))
    tau = np.eye(len(names))
    tau[a, b] = tau[b, a] = chosen["tau"]
    records = pd.DataFrame(tau, columns=names)
    records.insert(0, "measure", names)

    labels = [latex.label(layout.labels[name]) for name in names]
    rows = []
    for index in range(1, len(names)):
        cells = [labels[index], *map(latex.number, tau[index, :index])]
        rows.append(cells + [""] * (len(names) - len(cells)))
    scope = "both conditions pooled" if condition == "both" else latex.text(spaced(condition))
    counts = f" ({span(chosen['n'])} recordings)" if len(chosen) else ""
    caption = rf"Kendall's $\tau_b$ between measures, {scope}{counts}."
    return Table(records, caption, ["Measure", *labels[:-1]], rows)
