# The paper's tables and figures. They read only the published TSV files.


rule write_tables:
    input:
        summary=COHORT / "summary.tsv",
        effects=COHORT / "effects.tsv",
        wilcoxon=COHORT / "wilcoxon.tsv",
        kendall=COHORT / "kendall.tsv",
    output:
        TABLES,
    log:
        LOGS / "{cohort}" / "write_tables.log",
    conda:
        "../../envs/statistics.yaml"
    params:
        everyone=lambda wildcards: wildcards.cohort == EVERYONE,
        layout=CONTRAST.layout,
        code=script_digest("write_tables"),
    script:
        "../scripts/write_tables.py"


rule draw_effects:
    input:
        effects=OUT / "effects.tsv",
        differences=RESULTS / EVERYONE / "differences.tsv",
        outliers=OUT / "outliers.tsv",
    output:
        figure_files("figure_1", "figure_s1", "figure_s2"),
    log:
        LOGS / "draw_effects.log",
    conda:
        "../../envs/figures.yaml"
    params:
        layout=CONTRAST.layout,
        code=script_digest("draw_effects"),
    script:
        "../scripts/draw_effects.py"


rule draw_scatter:
    input:
        OUT / "differences.tsv",
    output:
        figure_files("{figure}"),
    log:
        LOGS / "draw_scatter" / "{figure}.log",
    conda:
        "../../envs/figures.yaml"
    params:
        variant=lambda wildcards: SCATTER_VARIANTS[wildcards.figure],
        layout=CONTRAST.layout,
        code=script_digest("draw_scatter"),
    script:
        "../scripts/draw_scatter.py"


rule draw_spectra:
    input:
        OUT / "spectra.tsv",
    output:
        figure_files("figure_spectra"),
    log:
        LOGS / "draw_spectra.log",
    conda:
        "../../envs/figures.yaml"
    params:
        variants=CONTRAST.variants,
        conditions=CONTRAST.settings["conditions"],
        simulated=CONTRAST.origin == "simulated",
        code=script_digest("draw_spectra"),
    script:
        "../scripts/draw_spectra.py"
