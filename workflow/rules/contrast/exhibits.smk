# The contrast's tables and figures. They read only the published TSV files.

from eeginfo.studies.contrast import exhibits, predictor_terms
from eeginfo.studies.contrast.layout import with_measures

CONTRAST_FIGURES = CONTRAST_OUT / "figures"
EFFECT_FIGURES = figure_files(CONTRAST_FIGURES, "figure_1", "figure_s1", "figure_s2")
SCATTER_VARIANTS = {exhibits.scatter_name(variant): variant for variant in CONTRAST.variants}
TABLES = [
    str(COHORT / "tables" / f"{name}.{suffix}")
    for name in exhibits.table_names(list(CONTRAST.variants))
    for suffix in ("tsv", "tex")
]
DESIGN_TABLES = [
    str(COHORT / "tables" / f"{name}.tex") for name in exhibits.design_table_names(LAYOUT)
]
DESIGN_FIGURES = figure_files(CONTRAST_FIGURES, *exhibits.design_figure_names(LAYOUT))

TARGETS += figure_files(CONTRAST_FIGURES, "figure_spectra")
TARGETS += expand(DESIGN_TABLES, cohort=COHORTS)
if LAYOUT.paired:
    TARGETS += expand(TABLES, cohort=COHORTS) + EFFECT_FIGURES
    TARGETS += figure_files(CONTRAST_FIGURES, *SCATTER_VARIANTS)
if LAYOUT.extended:
    TARGETS += DESIGN_FIGURES
if CONTRAST.shows_each_subject:
    TARGETS += figure_files(CONTRAST_FIGURES, "figure_people")


wildcard_constraints:
    figure=one_of(SCATTER_VARIANTS),


rule write_tables:
    input:
        summary=COHORT / "summary.tsv",
        effects=COHORT / "effects.tsv",
        wilcoxon=COHORT / "wilcoxon.tsv",
        kendall=COHORT / "kendall.tsv",
    output:
        for_report(TABLES, "Contrast"),
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        everyone=lambda wildcards: wildcards.cohort == EVERYONE,
        layout=LAYOUT.paper,
    script:
        "../../scripts/contrast/write_tables.py"


rule write_design_tables:
    input:
        [RESULTS / cohort / f"{name}.tsv" for cohort in COHORTS for name in DESIGN_STATISTICS],
    output:
        expand(DESIGN_TABLES, cohort=COHORTS),
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        layout=LAYOUT,
    script:
        "../../scripts/contrast/write_design_tables.py"


rule draw_design:
    input:
        **SUBJECTS,
        measures=CONTRAST_OUT / "measures.tsv",
        verdicts=CONTRAST_OUT / "verdicts.tsv",
    output:
        for_report(DESIGN_FIGURES, "Contrast"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=20),
    params:
        layout=LAYOUT,
    script:
        "../../scripts/contrast/draw_design.py"


rule draw_people:
    input:
        spread=CONTRAST_OUT / "spread.tsv",
        design=CONTRAST_OUT / "design.tsv",
    output:
        for_report(figure_files(CONTRAST_FIGURES, "figure_people"), "Contrast"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=10),
    params:
        layout=LAYOUT,
    script:
        "../../scripts/contrast/draw_people.py"


rule draw_effects:
    input:
        effects=CONTRAST_OUT / "effects.tsv",
        differences=RESULTS / EVERYONE / "differences.tsv",
        outliers=CONTRAST_OUT / "outliers.tsv",
    output:
        for_report(EFFECT_FIGURES, "Contrast"),
    priority: 1  # the longest of the last jobs
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=10),
    params:
        layout=LAYOUT.paper,
    script:
        "../../scripts/contrast/draw_effects.py"


rule draw_scatter:
    input:
        CONTRAST_OUT / "differences.tsv",
    output:
        for_report(figure_files(CONTRAST_FIGURES, "{figure}"), "Contrast"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=10),
    params:
        variant=lambda wildcards: SCATTER_VARIANTS[wildcards.figure],
        layout=LAYOUT.paper,
    script:
        "../../scripts/contrast/draw_scatter.py"


rule draw_spectra:
    input:
        filtered=CONTRAST_OUT / "spectra.tsv",
        recorded=CONTRAST_OUT / "recorded_spectra.tsv",
        recordings=CONTRAST_OUT / "recordings.tsv",
    output:
        for_report(figure_files(CONTRAST_FIGURES, "figure_spectra"), "Contrast"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=10),
    params:
        variants=CONTRAST.variants,
        passband=CONTRAST.settings.passband,
        trials=CONTRAST.settings.trial_settings,
        layout=with_measures(LAYOUT, {}, [], {}),
    script:
        "../../scripts/contrast/draw_spectra.py"


if LAYOUT.predictors:
    PREDICTOR_FIGURES = figure_files(
        CONTRAST_FIGURES, *predictor_terms.figure_names(LAYOUT).values()
    )
    TARGETS += PREDICTOR_FIGURES

    rule draw_predictors:
        input:
            recordings=CONTRAST_OUT / "recording_values.tsv",
            effects=CONTRAST_OUT / "predictor_effects.tsv",
        output:
            for_report(PREDICTOR_FIGURES, "Contrast"),
        conda:
            "../../../envs/figures.yaml"
        resources:
            **needs(memory_mb=2000, minutes=30),
        params:
            layout=LAYOUT,
        script:
            "../../scripts/contrast/draw_predictors.py"
