"""The contrast's section."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import pandas as pd

from eeginfo.core.names import aligned, listed, spoken
from eeginfo.publishing.report_elements import (
    Section,
    Table,
    make_gallery,
    make_picture,
    make_table,
    plain,
)
from eeginfo.publishing.tsv import read_table, where
from eeginfo.recordings.cleaning.report import add_cleaning
from eeginfo.recordings.quality.losses import Side, kept_lines
from eeginfo.studies.contrast.designs.comparison import KEY, comparisons_of
from eeginfo.studies.contrast.designs.per_comparison import rows_of, sensible
from eeginfo.studies.contrast.designs.sides import SCORE
from eeginfo.studies.contrast.designs.table import design_readings, read_design, without_outliers
from eeginfo.studies.contrast.exhibits import map_figure_names, scatter_name, score_figure_name
from eeginfo.studies.contrast.layout import Layout, Outline
from eeginfo.studies.contrast.report import findings, responses
from eeginfo.studies.contrast.report.answers import answers, on_maps
from eeginfo.studies.contrast.report.associations import association_findings
from eeginfo.studies.contrast.report.checks import Reader
from eeginfo.studies.contrast.report.methods import methods_text
from eeginfo.studies.contrast.report.people import is_too_small, no_claim, people_rows
from eeginfo.studies.contrast.report.published import BesidePaper, beside_published
from eeginfo.studies.contrast.report.statistics_methods import MAPS_TEXT
from eeginfo.studies.contrast.report.summary import verdicts_summary

DESIGN_TABLES = {
    "comparisons": "Every comparison without covariates, and Holm's correction within each kind.",
    "models": "Each term of each measure's model, given the other terms.",
    "associations": "Correlations with the scores.",
}
PAPER_TABLES = {
    "effects": "Effect sizes, with uncorrected intervals.",
    "wilcoxon": "Wilcoxon signed-rank tests.",
}
COMPARISON_TABLES = {
    "floors": "What independent channels with the same spectra would give.",
    "prediction": "Cross-validated AUC of five band powers, alone and with each measure.",
    "ranking": "The absolute effect of measure a less that of measure b.",
    "sample_size": "Subjects needed for 80% power in a t test at 0.05.",
}
CHECK_TABLES = {
    "sensitivity": ("sensitivity_flips", "Sign flips when one choice of the analysis is changed."),
    "surrogates": (
        "surrogates",
        "Effects on phase-randomised data, and the part of the real effect that they lack. "
        "That part's interval is too narrow below about 30 subjects: go by its verdict.",
    ),
    "reliability": (
        "reliability",
        "ICC(A,1) between the earlier and the later half of each recording's data. Its "
        "95% interval assumes normal values, "
        "and is too narrow for skewed ones.",
    ),
    "coverage": ("coverage", "Simulated coverage of the intervals."),
}
VERDICTS = "Every verdict, with its doubts and the tests behind it."
# The tables of the paper judge by one interval or test. The page has one verdict.
OTHER_VERDICTS = ["verdict", "test_verdict"]
PEOPLE = "Each person's values ± their SD over the epochs."
PEOPLE_FIGURE = "Each person's values, with the middle half of their epochs."
RESPONSES = "The averaged responses, one line for each channel. A map has the shaded time's mean."
TRIAL_COURSES = "Each measure over time: the subjects' mean and its standard error."
RANDOM_ONSETS = "Each recording's value, and that of as many spans at random times."
TIME_EFFECTS = "Each window's effect, corrected over all times."
QUALITY = "Each recording's quality."
BY_COMPARISON = ("ranking", "sample_size", "surrogates", "sensitivity", "sensitivity_flips")


def contrast_section(results: Path, outline: Outline) -> Section:
    layout = outline.layout

    def source(name: str) -> str:
        """Of all comparisons, where there are several."""
        has_more = len(comparisons_of(layout)) > 1 and name in BY_COMPARISON
        return f"by_comparison/{name}.tsv" if has_more else f"{name}.tsv"

    @cache
    def read(name: str) -> pd.DataFrame:
        return sensible(read_table(results / "contrast" / source(name), exact=True), layout)

    section = Section(f"Contrast: {_subject_of(layout)}", layout.simulated, labels=outline.labels)
    design = read_design(results / "contrast/design.tsv")
    _add_opening(section, results, read, design, outline)
    section.findings += (scores := list(association_findings(read("associations"), layout)))
    section.brief += scores
    if readings := design_readings(design, layout):
        section.findings.append(f"The sheet's columns were read as {'; '.join(readings)}.")
    if layout.simulated:
        section.findings.append(
            "These data are simulated, so no claim of agreement with the published effects "
            "can be made."
        )
    elif layout.paired and section.answers:
        effects = _paper_effects(read, layout)
        if compared := list(beside_published(effects, layout.paper.conditions)):
            section.findings.append(findings.agreement(compared, layout))
            section.tables.append(_published_table(compared, layout))
    if section.answers:
        section.tables.append(_table("verdicts", VERDICTS, read("verdicts"), layout))

    if outline.settings.trials is not None:
        _add_responses(section, results, read, outline)
    has_maps = bool(map_figure_names(layout)) and not read("channel_effects").empty
    for name, caption in _captions(outline, has_maps, bool(section.answers)).items():
        section.pictures.append(make_picture(caption, results, f"contrast/figures/{name}.png"))
    if not (section.answers or section.lead):
        section.lead = section.pictures.pop(0)
    for name, caption in _tables(outline, bool(section.answers)).items():
        if len(table := read(name)):
            table = table.drop(columns=OTHER_VERDICTS, errors="ignore")
            section.tables.append(_table(source(name).removesuffix(".tsv"), caption, table, layout))
    section.quality.append(make_table(QUALITY, "contrast/quality.tsv", read("quality")))
    section.methods = methods_text(outline, read("recordings"), read("outliers"), read("design"))
    if has_maps:
        section.methods += f" {MAPS_TEXT}"
    add_cleaning(section, results, "contrast", outline.settings.steps)
    if outline.settings.course:
        subjects, folder = read("time_courses")["subject"], "contrast/figures/time_courses"
        section.galleries.append(
            make_gallery("Each subject's time courses.", results, folder, subjects)
        )
    return section


def _add_opening(
    section: Section, results: Path, read: Reader, design: pd.DataFrame, outline: Outline
) -> None:
    layout, compared = outline.layout, without_outliers(design, read("outliers"))
    order = {name: place for place, name in enumerate([*layout.groups, *layout.conditions])}
    sides = [Side(**row) for row in read("kept").to_dict("records")]
    sides.sort(key=lambda side: (order.get(side.group, 0), order[side.condition]))
    section.kept, section.brief = [own.cells for own in sides], [*kept_lines(sides), ""]
    section.meanings = {plain(layout.labels[name]): own for name, own in outline.meanings.items()}
    if is_too_small(compared, layout):
        _add_people(section, results, read("spread"), design, outline)
        return
    section.brief.append(verdicts_summary(read("verdicts"), layout))
    for first in comparisons_of(layout)[:1]:
        rows = where(rows_of(read("verdicts"), first), variant=layout.variants[0])
        section.brief += filter(None, [on_maps(read, rows, first, layout)])
    section.variants = " ".join(
        "“{}” has {:g}–{:g} Hz filtered out.".format(spoken(name).capitalize(), *own.stopband)
        for name, own in outline.settings.variants_in_use.items()
        if own.stopband
    )
    section.answers = list(answers(read, compared, sides, outline))
    section.headline = "There is one condition and there are no groups, so nothing is compared."


def _add_people(
    section: Section, results: Path, spread: pd.DataFrame, design: pd.DataFrame, outline: Outline
) -> None:
    rows = people_rows(spread, design, outline.layout)
    section.headline = no_claim(design)
    section.brief += [PEOPLE, *aligned([list(rows), *rows.to_numpy().tolist()]), section.headline]
    labels = {name: plain(label) for name, label in outline.labels.items()}
    section.people = make_table(PEOPLE, "contrast/spread.tsv", rows.rename(columns=labels))
    if outline.shows_people:
        section.lead = make_picture(PEOPLE_FIGURE, results, "contrast/figures/figure_people.png")


def _add_responses(section: Section, results: Path, read: Reader, outline: Outline) -> None:
    layout, captions = outline.layout, {"figure_responses": RESPONSES}
    said = [responses.counts_text(read("recordings"), layout)]
    said += responses.random_onset_findings(read("random_onsets"), layout)
    section.tables.append(_table("random_onsets", RANDOM_ONSETS, read("random_onsets"), layout))
    if outline.settings.trial_window:
        captions["figure_trial_courses"] = TRIAL_COURSES
        if section.answers:
            said += responses.time_findings(read("time_effects"), layout)
            section.tables.append(
                _table("time_effects", TIME_EFFECTS, read("time_effects"), layout)
            )
    section.findings += said
    section.brief += ["", *said]
    pictures = [
        make_picture(own, results, f"contrast/figures/{name}.png") for name, own in captions.items()
    ]
    section.lead = section.lead or pictures.pop(0)
    section.pictures += pictures


def _subject_of(layout: Layout) -> str:
    if len(comparisons := comparisons_of(layout)) == 1:
        return comparisons[0].question
    factors = [layout.conditions if layout.paired else [], layout.groups]
    named = ", by ".join(listed(map(spoken, levels)) for levels in factors if levels)
    return named or listed(map(spoken, layout.scores or ["each subject's values"]))


def _table(name: str, caption: str, table: pd.DataFrame, layout: Layout) -> Table:
    if not layout.extended:
        table = table.drop(columns=[*KEY, "group", "counts"], errors="ignore")
    return make_table(caption, f"contrast/{name}.tsv", table)


def _paper_effects(read: Reader, layout: Layout) -> pd.DataFrame:
    """The paper's standard effects, each with the one verdict."""
    effects = where(read("effects"), estimator="standard").drop(columns="verdict")
    return effects.merge(rows_of(read("verdicts"), comparisons_of(layout)[0])[[*SCORE, "verdict"]])


def _tables(outline: Outline, has_tests: bool) -> dict[str, str]:
    layout = outline.layout
    if layout.compares and not has_tests:
        return {"spread": "Each value, with its spread over the epochs."}
    tables = dict(DESIGN_TABLES if layout.extended else PAPER_TABLES)
    if layout.compares:
        tables |= COMPARISON_TABLES
    main = "comparisons" if layout.extended else "effects"
    tables["measures"] = "Each subject's values."
    tables["outliers"] = "Outlier screening."
    tables[f"all_subjects/{main}"] = "Effect sizes with nobody excluded."
    return tables | dict(CHECK_TABLES[check] for check in outline.checks)


def _captions(outline: Outline, has_maps: bool, has_tests: bool) -> dict[str, str]:
    layout, captions = outline.layout, {}
    if has_maps and has_tests:
        for name, comparison in zip(map_figure_names(layout), comparisons_of(layout), strict=True):
            captions[name] = f"Each channel's effect: {comparison.title}."
    if layout.extended:
        if has_tests:
            captions["figure_comparisons"] = f"Effect sizes, each with its {layout.interval}."
        captions["figure_values"] = "Each subject's values."
        for score in layout.scores:
            captions[score_figure_name(score)] = f"Each subject's values against {spoken(score)}."
    else:
        if has_tests:
            captions["figure_1"] = f"Standard effect sizes, each with its {layout.interval}."
            captions["figure_s1"] = "Robust effect sizes."
        captions["figure_s2"] = "Each subject's difference scores."
    captions["figure_spectra"] = "Power spectra as recorded, and of each variant."
    for variant in layout.variants if layout.paired and has_tests else []:
        captions[scatter_name(variant)] = f"Every measure against every other, {spoken(variant)}."
    if "sensitivity" in outline.checks:
        for measure, label in layout.labels.items():
            main = comparisons_of(layout)[0].title
            caption = f"{plain(label)} under every analysis of the grid: {main}."
            captions[f"figure_sensitivity_{measure}"] = caption
    return captions


def _published_table(compared: Sequence[BesidePaper], layout: Layout) -> Table:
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
        "Effects agree when they share a sign, their intervals overlap, and this run shows an "
        "effect wherever the paper's interval excludes zero."
    )
    return make_table(caption, "contrast/effects.tsv", pd.DataFrame(rows))
