"""The networks' section."""

from itertools import product
from pathlib import Path
from typing import Any

from eeginfo.networks import CLASSIFIER_NAMES
from eeginfo.report import methods
from eeginfo.report.parts import Section, listed, make_picture, make_table, number, p_text
from eeginfo.tsv import read_tsv

TABLES = {
    "separation": "Group tests on the diffusion distances.",
    "classification": "Classification from relative power.",
    "split_half": "Graph metrics in two halves of each group.",
}
MAIN_CAPTIONS = {
    "figure_s2": "Graph metrics in two halves of each group.",
    "figure_s3": "OMST beside a single spanning tree.",
    "figure_graphs": "Each group's mean graph.",
}


def networks_section(results: Path, settings: dict[str, Any], simulated: bool) -> Section:
    section, out = Section("Networks: group differences", simulated), results / "networks"
    tables = {name: read_tsv(out / f"{name}.tsv") for name in TABLES}
    overall = [
        row for row in tables["separation"] if row["subset"] == "all" and not row["pairwise"]
    ]
    for row in [row for row in overall if row["filter"] == "omst"]:
        verdict = "the groups differ" if row["p_holm"] <= 0.05 else "no group difference is shown"
        section.findings.append(
            f"{row['method'].upper()}, {row['band']}, OMST: {verdict} (PERMANOVA, Holm "
            f"{p_text(row['p_holm'])}; R² = {number(row['r_squared'])}). The nearest neighbour is "
            f"of the same group for {row['nn_accuracy']:.0%} of {row['n']:.0f} subjects, against "
            f"{row['nn_chance']:.0%} by chance."
        )
    rows = [row for row in tables["classification"] if row["groups"] == overall[0]["groups"]]
    nested, paper = (
        listed(
            f"{r['accuracy']:.0%} ({CLASSIFIER_NAMES[r['classifier']]})"
            for r in rows
            if r["protocol"] == protocol
        )
        for protocol in ("nested", "paper")
    )
    section.findings.append(
        f"Relative power classifies {rows[0]['groups']} with a nested accuracy of {nested}. "
        f"Always naming the largest group gives {rows[0]['chance']:.0%}. The paper's optimistic "
        f"protocol gives {paper}."
    )

    for method, band in product(settings["methods"], settings["bands"]):
        caption = f"Distances between subjects, and their MDS: {method.upper()}, {band}."
        section.pictures.append(
            make_picture(caption, results, f"networks/{method}/{band}/figures/figure_s1.png")
        )
    section.pictures += [
        make_picture(text, results, f"networks/figures/{name}.png")
        for name, text in MAIN_CAPTIONS.items()
    ]
    section.tables = [
        make_table(text, f"networks/{name}.tsv", tables[name]) for name, text in TABLES.items()
    ]
    bands = [part.split()[0] for part in rows[0]["features_per_band"].split(", ")]
    section.methods = methods.networks(settings, read_tsv(out / "recordings.tsv"), bands)
    return section
