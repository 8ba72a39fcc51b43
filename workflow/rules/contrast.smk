# From segments to measures and statistics.


# `ancient` makes a shard wait for the check of all recordings, but not rerun after each check.
rule measure:
    input:
        segments=SEGMENTS,
        checked=ancient(OUT / "recordings.tsv"),
    output:
        MEASURED,
    log:
        LOGS / "measure" / "{measure}" / "{shard}.log",
    conda:
        lambda wildcards: CONTRAST.measure_env(wildcards.measure)
    params:
        call=lambda wildcards: CONTRAST.measure_call(wildcards.measure),
        code=script_digest("measure"),
    script:
        "../scripts/measure.py"


rule assess_quality:
    input:
        segments=SEGMENTS,
        checked=ancient(OUT / "recordings.tsv"),
    output:
        ASSESSED,
    log:
        LOGS / "assess_quality" / "{shard}.log",
    conda:
        "../../envs/measures.yaml"
    params:
        max_order=CONTRAST.settings["max_order"],
        code=script_digest("assess_quality"),
    script:
        "../scripts/assess_quality.py"


rule collect_measures:
    input:
        measured=of_all_shards(MEASURED, measure=CONTRAST.settings["measures"]),
        checked=OUT / "recordings.tsv",
    output:
        OUT / "measures.tsv",
    log:
        LOGS / "collect_measures.log",
    conda:
        "../../envs/statistics.yaml"
    params:
        order={
            "condition": CONTRAST.settings["conditions"],
            "variant": list(CONTRAST.variants),
            "measure": CONTRAST.settings["measures"],
        },
        code=script_digest("collect_measures"),
    script:
        "../scripts/collect_measures.py"


rule collect_quality:
    input:
        assessed=of_all_shards(ASSESSED),
        reports=of_all_shards(REPORTS),
        checked=OUT / "recordings.tsv",
    output:
        quality=OUT / "quality.tsv",
        spectra=OUT / "spectra.tsv",
    log:
        LOGS / "collect_quality.log",
    conda:
        "../../envs/statistics.yaml"
    params:
        conditions=CONTRAST.settings["conditions"],
        variants=list(CONTRAST.variants),
        code=script_digest("collect_quality"),
    script:
        "../scripts/collect_quality.py"


rule screen_outliers:
    input:
        measured=of_all_shards(MEASURED, measure=CONTRAST.screening["measures"]),
        recordings=OUT / "recordings.tsv",
    output:
        outliers=OUT / "outliers.tsv",
        scores=OUT / "outlier_scores.tsv",
    log:
        LOGS / "screen_outliers.log",
    conda:
        "../../envs/statistics.yaml"
    params:
        screening=CONTRAST.screening,
        conditions=CONTRAST.settings["conditions"],
        code=script_digest("screen_outliers"),
    script:
        "../scripts/screen_outliers.py"


rule compute_statistics:
    input:
        measures=OUT / "measures.tsv",
        outliers=OUT / "outliers.tsv",
    output:
        differences=COHORT / "differences.tsv",
        summary=COHORT / "summary.tsv",
        effects=COHORT / "effects.tsv",
        wilcoxon=COHORT / "wilcoxon.tsv",
        kendall=COHORT / "kendall.tsv",
    log:
        LOGS / "{cohort}" / "compute_statistics.log",
    conda:
        "../../envs/statistics.yaml"
    params:
        everyone=lambda wildcards: wildcards.cohort == EVERYONE,
        layout=CONTRAST.layout,
        resamples=CONTRAST.settings["resamples"],
        seed=SEED,
        code=script_digest("compute_statistics"),
    script:
        "../scripts/compute_statistics.py"


rule gather_warnings:
    input:
        reports=of_all_shards(REPORTS),
        records=[*of_all_shards(ASSESSED), *of_all_shards(MEASURED, measure=CONTRAST.measures)],
        outliers=OUT / "outliers.tsv",
    output:
        OUT / "warnings.txt",
    log:
        LOGS / "gather_warnings.log",
    conda:
        "../../envs/statistics.yaml"
    params:
        code=script_digest("gather_warnings"),
    script:
        "../scripts/gather_warnings.py"
