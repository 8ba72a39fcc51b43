"""The paper's tables, cut from the statistics tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from eeginfo import latex
from eeginfo.contrast.collect import Record
from eeginfo.contrast.exhibits import table_name
from eeginfo.contrast.layout import Layout, spoken


@dataclass(frozen=True)
class Statistics:
    summary: list[Record]
    effects: list[Record]
    wilcoxon: list[Record]
    kendall: list[Record]


@dataclass(frozen=True)
class Table:
    """`records` are at full precision, for the TSV file. The rest is LaTeX."""

    records: list[Record]
    caption: str
    header: list[str]
    rows: list[list[str]]
    footnotes: Sequence[str] = ()


def paper_tables(statistics: Statistics, layout: Layout) -> Iterator[tuple[str, Table]]:
    for variant in layout.variants:
        summary, effects, wilcoxon, kendall = (
            [row for row in rows if row["variant"] == variant] for rows in vars(statistics).values()
        )
        tables = {
            "differences": _differences(summary, layout),
            "conditions": _conditions(summary, layout),
            "standard": _effects(effects, wilcoxon, "standard", layout),
            "robust": _effects(effects, wilcoxon, "robust", layout),
            "kendall_both": _kendall(kendall, variant, "both", layout),
            "kendall_first": _kendall(kendall, variant, layout.conditions[0], layout),
            "kendall_second": _kendall(kendall, variant, layout.conditions[1], layout),
        }
        for kind, table in tables.items():
            title = latex.text(spoken(variant).capitalize())
            simulated = "Simulated data. " if layout.simulated else ""
            caption = f"{simulated}{title}: {table.caption}"
            yield table_name(kind, variant), replace(table, caption=caption)


def _names(row: Record, layout: Layout) -> Record:
    return {
        "variant": row["variant"],
        "measure": row["measure"],
        "unit": layout.units[row["measure"]],
    }


def _differences(summary: list[Record], layout: Layout) -> Table:
    records = [
        _names(row, layout)
        | {"n": row["n"], "mean": row["difference_mean"], "sd": row["difference_sd"]}
        | {"note": row["note"]}
        for row in summary
    ]
    rows = [
        [
            latex.label(layout.label_with_unit(record["measure"])),
            f"{record['n']:.0f}",
            latex.mean_and_sd(record["mean"], record["sd"]),
        ]
        for record in records
    ]
    caption = f"difference scores, {latex.text(layout.difference)}."
    return Table(records, caption, ["Measure", "$n$", r"Mean $\pm$ SD"], rows)


def _conditions(summary: list[Record], layout: Layout) -> Table:
    sides = dict(zip(("first", "second"), layout.conditions, strict=True))
    records = [
        _names(row, layout)
        | {"condition": condition, "n": row["n"], "mean": row[f"{side}_mean"]}
        | {"sd": row[f"{side}_sd"], "note": row["note"]}
        for row in summary
        for side, condition in sides.items()
    ]
    rows = [
        [
            latex.label(layout.label_with_unit(row["measure"])),
            f"{row['n']:.0f}",
            *(latex.mean_and_sd(row[f"{side}_mean"], row[f"{side}_sd"]) for side in sides),
        ]
        for row in summary
    ]
    header = ["Measure", "$n$", *(latex.text(spoken(name)) for name in layout.conditions)]
    return Table(records, r"mean $\pm$ SD in each condition.", header, rows)


def _effects(effects: list[Record], tests: list[Record], estimator: str, layout: Layout) -> Table:
    p_values = {row["measure"]: {"p": row["p"], "p_holm": row["p_holm"]} for row in tests}
    records = [row | p_values[row["measure"]] for row in effects if row["estimator"] == estimator]
    notes = list(dict.fromkeys(record["note"] for record in records if record["note"]))
    marks = {note: f"$^{{{number}}}$" for number, note in enumerate(notes, start=1)}
    rows = [
        [
            latex.label(layout.labels[record["measure"]]),
            f"{record['n']:.0f}",
            latex.number(record["estimate"]),
            f"({latex.number(record['ci_low'])}, {latex.number(record['ci_high'])})"
            + marks.get(record["note"], ""),
            latex.p_value(record["p"]),
            latex.p_value(record["p_holm"]),
        ]
        for record in records
    ]
    caption = (
        f"{estimator} effect sizes ({layout.formula(estimator)}) of "
        f"{latex.text(layout.difference)}, with BCa bootstrap intervals. $p$ is from the two-sided "
        "Wilcoxon signed-rank test; Holm's correction covers all measures and variants."
    )
    header = ["Measure", "$n$", "Effect", latex.text(layout.interval), "$p$", "Holm $p$"]
    footnotes = [f"{mark} {latex.text(note)}." for note, mark in marks.items()]
    return Table(records, caption, header, rows, footnotes)


def _kendall(kendall: list[Record], variant: str, condition: str, layout: Layout) -> Table:
    chosen = [row for row in kendall if row["condition"] == condition]
    tau = {frozenset([row["measure_a"], row["measure_b"]]): row["tau"] for row in chosen}
    names = layout.measures
    records: list[Record] = [
        {"measure": a} | {b: 1 if a == b else tau[frozenset([a, b])] for b in names} for a in names
    ]
    rows = [
        [
            latex.label(layout.labels[a]),
            *(latex.number(records[i][b]) if j < i else "" for j, b in enumerate(names[:-1])),
        ]
        for i, a in enumerate(names)
        if i
    ]
    scope = "both conditions pooled" if condition == "both" else latex.text(spoken(condition))
    counts = sorted({int(row["n"]) for row in chosen})
    span = " to ".join(map(str, dict.fromkeys(counts[:1] + counts[-1:])))
    caption = rf"Kendall's $\tau_b$ between measures, {scope}" + (
        f" ({span} recordings)." if span else "."
    )
    header = ["Measure", *(latex.label(layout.labels[name]) for name in names[:-1])]
    return Table(records, caption, header, rows)
