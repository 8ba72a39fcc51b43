"""The triplets' section."""

import math
from pathlib import Path
from typing import Any

from eeginfo.report import methods
from eeginfo.report.parts import Section, make_picture, make_table, number, p_text
from eeginfo.tsv import read_tsv

CAPTIONS = {
    1: "II with one electrode held fixed, and that electrode's mutual information with the others.",
    2: "Redundancy, synergy, entropy and local synchronisation of each electrode.",
    3: "II in each band, with one electrode held fixed.",
    4: "Redundancy and synergy in each band.",
    5: "All subjects side by side.",
    6: "The estimators side by side.",
}
RESECTION_COLUMNS = [
    *("subject", "outcome", "band", "estimator", "r_total", "s_total", "r_in", "r_out", "s_in"),
    *("s_out", "auc_r", "p_r", "auc_lsi", "p_lsi", "note"),
]


def triplets_section(
    results: Path, settings: dict[str, Any], folders: dict[str, str], simulated: bool
) -> Section:
    """`folders` has each subject's folder."""
    section, out = Section("Triplets: redundancy and synergy", simulated), results / "triplets"
    significance = [
        {"subject": subject} | row
        for subject, folder in folders.items()
        for row in read_tsv(out / folder / "significance.tsv")
    ]
    resection = read_tsv(out / "resection.tsv")
    main = {"band": settings["bands"][0], "estimator": settings["estimators"][0]}
    for row in [row for row in resection if row.items() >= main.items()]:
        tests = [
            t for t in significance if t.items() >= (main | {"subject": row["subject"]}).items()
        ]
        used = next(test for test in tests if test["used"])
        outcome = f", {row['outcome']}" if row["outcome"] else ""
        text = (
            f"{row['subject']} ({main['band']}, {main['estimator']}{outcome}): of "
            f"{used['triplets']:,.0f} triplets, {used['redundant']:,.0f} are redundant and "
            f"{used['synergetic']:,.0f} synergetic by the {used['null_model']} test"
        )
        text += "".join(
            f"; {t['significant']:,.0f} pass the {t['null_model']} test"
            for t in tests
            if not t["used"]
        )
        if not math.isnan(row["auc_r"]):
            text += (
                f". Redundancy marks the resection with an AUC of {number(row['auc_r'])} "
                f"({p_text(row['p_r'])}), against {number(row['auc_lsi'])} for local "
                "synchronisation"
            )
        section.findings.append(f"{text}.")
    section.findings.append("This is a research tool, and no basis for surgery.")
    section.pictures = [
        make_picture(text, results, f"triplets/figures/figure_{n}.png")
        for n, text in CAPTIONS.items()
    ]
    section.tables = [
        make_table(
            "Triplets that pass each test.", "triplets/<subject>/significance.tsv", significance
        ),
        make_table(
            "Inside and outside the resection.",
            "triplets/resection.tsv",
            resection,
            RESECTION_COLUMNS,
        ),
    ]
    section.methods = methods.triplets(settings, read_tsv(out / "recordings.tsv"), significance)
    return section
