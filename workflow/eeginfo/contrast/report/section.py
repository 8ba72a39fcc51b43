"""The contrast's section."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from eeginfo.contrast.exhibits import scatter_name
from eeginfo.contrast.layout import Layout, Outline
from eeginfo.contrast.report import findings
from eeginfo.contrast.report.methods import methods_text
from eeginfo.contrast.report.published import Comparison, beside_published
from eeginfo.contrast.report.steadiness import sensitivity_findings
from eeginfo.core.names import spoken
from eeginfo.publishing.parts import Section, Table, make_gallery, make_picture, make_table, plain
from eeginfo.publishing.tsv import read_table, where
from eeginfo.recordings.cleaned.report import add_cleaning

TABLES = {
    "effects": "Effect sizes. The verdict is that of the interval, without correction.",
    "wilcoxon": "Wilcoxon signed-rank tests.",
    "ranking": "The absolute effect of measure a less that of measure b.",
    "sample_size": "Subjects needed for 80% power in a paired t test at 0.05.",
    "outliers": "Outlier screening.",
    "all_subjects/effects": "Effect sizes with nobody excluded.",
    "quality": "Each recording's quality.",
}
CHECK_TABLES = {
    "sensitivity": ("sensitivity_flips", "Sign flips when one choice of the analysis is changed."),
    "surrogates": (
        "surrogates",
        "Effects on phase-randomised data, and the part of the real effect that they lack. "
        "The rest's interval is too narrow below about 30 subjects: go by its verdict.",
    ),
    "reliability": (
        "reliability",
        "ICC(A,1) between the earlier and the later half of each recording's data. Its "
        "95% interval assumes normal values, "
        "and is too narrow for skewed ones.",
    ),
    "coverage": ("coverage", "Simulated coverage of the intervals."),
}


def contrast_section(results: Path, outline: Outline) -> Section:
    def read(name: str) -> pd.DataFrame:
        return read_table(results / "contrast" / f"{name}.tsv")

    layout, checks = outline.layout, outline.checks
    section = Section(f"Contrast: {layout.difference}", layout.simulated)
    effects = where(read("effects"), estimator="standard")
    section.findings += findings.effects(effects, read("wilcoxon"), read("ranking"), layout)
    if layout.simulated:
        section.findings.append(
            "These data are simulated, so no claim of agreement with the published effects "
            "can be made."
        )
    elif compared := list(beside_published(effects, layout.conditions)):
        section.findings.append(findings.agreement(compared, layout))
        section.tables.append(_published_table(compared, layout))
    if "sensitivity" in checks:
        points, flips = read("sensitivity"), read("sensitivity_flips")
        section.findings += sensitivity_findings(effects, points, flips, layout)
    if "surrogates" in checks:
        section.findings += findings.surrogates(effects, read("surrogates"), layout)
    if "reliability" in checks:
        section.findings += findings.reliability(read("reliability"), layout)

    for name, caption in _captions(outline).items():
        section.pictures.append(make_picture(caption, results, f"contrast/figures/{name}.png"))
    for name, caption in [*TABLES.items(), *(CHECK_TABLES[check] for check in checks)]:
        section.tables.append(make_table(caption, f"contrast/{name}.tsv", read(name)))
    section.methods = methods_text(outline.settings, layout, read("recordings"), read("outliers"))
    add_cleaning(section, results, "contrast", outline.settings.steps)
    if outline.settings.course:
        subjects, folder = read("time_courses")["subject"], "contrast/figures/time_courses"
        section.galleries.append(
            make_gallery("Each subject's time courses.", results, folder, subjects)
        )
    return section


def _captions(outline: Outline) -> dict[str, str]:
    layout = outline.layout
    captions = {
        "figure_1": f"Standard effect sizes, each with its {layout.interval}.",
        "figure_s1": "Robust effect sizes.",
        "figure_s2": "Each subject's difference scores.",
        "figure_spectra": "Power spectra of each variant.",
    }
    for variant in layout.variants:
        captions[scatter_name(variant)] = f"Every measure against every other, {spoken(variant)}."
    if "sensitivity" in outline.checks:
        for measure, label in layout.labels.items():
            caption = f"{plain(label)} under every analysis of the grid."
            captions[f"figure_sensitivity_{measure}"] = caption
    return captions


def _published_table(compared: Sequence[Comparison], layout: Layout) -> Table:
    rows = [
        {
            "variant": spoken(comparison.variant),
            "measure": plain(layout.labels[comparison.measure]),
            "this run": comparison.own,
            "published": comparison.published,
            "verdict": comparison.verdict,
        }
        for comparison in compared
    ]
    caption = (
        "Beside Darmon et al. (2021), who had 12 subjects at 1024 Hz and give 95% intervals. "
        "Effects agree when they share a sign, their intervals overlap, and this run excludes zero "
        "wherever the paper does."
    )
    return make_table(caption, "contrast/effects.tsv", pd.DataFrame(rows))
