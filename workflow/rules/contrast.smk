# The contrast study, from its sources to its statistics.

CONTRAST = PLAN.contrast
CONTRAST_OUT = RESULTS / "contrast"
CONTRAST_SIMULATED = RESULTS / "simulated" / "contrast"
ASSESSED = WORK / "contrast" / "quality" / "{shard}.json"
MEASURED = WORK / "contrast" / "measures" / "{measure}" / "{shard}.json"

# The statistics and tables exist once without the excluded subjects and once with them.
EVERYONE = "contrast/all_subjects"
COHORTS = ["contrast", EVERYONE]
COHORT = RESULTS / "{cohort}"
STATISTICS = ["differences", "summary", "effects", "wilcoxon", "kendall"]

TARGETS += [RESULTS / cohort / f"{name}.tsv" for cohort in COHORTS for name in STATISTICS]
TARGETS += [
    CONTRAST_OUT / f"{name}.tsv"
    for name in ("measures", "quality", "spectra", "outliers", "outlier_scores")
]
WARNING_SOURCES["contrast"] = {
    "outliers": [CONTRAST_OUT / "outliers.tsv"],
    "records": [
        *of_all_shards(ASSESSED, "contrast"),
        *of_all_shards(MEASURED, "contrast", measure=CONTRAST.measures),
    ],
}


wildcard_constraints:
    measure=one_of(CONTRAST.measures),
    cohort=one_of(COHORTS),


if CONTRAST.simulated:
    TARGETS += [CONTRAST_SIMULATED / "recordings.tsv", CONTRAST_SIMULATED / "truth.tsv"]

    rule simulate_contrast:
        output:
            edf=[source.path for source in CONTRAST.cohort],
            sheet=CONTRAST_SIMULATED / "recordings.tsv",
        log:
            LOGS / "contrast" / "simulate.log",
        conda:
            "../../envs/recordings.yaml"
        threads: 1
        resources:
            mem_mb=doubling(1000),
            runtime=doubling(30),
        params:
            cohort=[[source.subject, source.condition] for source in CONTRAST.cohort],
            seconds=PLAN.settings["simulation"]["seconds"],
            seed=SEED,
            code=script_digest("simulate_contrast"),
        script:
            "../scripts/simulate_contrast.py"

    rule simulated_truth:
        output:
            CONTRAST_SIMULATED / "truth.tsv",
        log:
            LOGS / "contrast" / "simulated_truth.log",
        conda:
            "../../envs/measures.yaml"
        threads: 1
        resources:
            mem_mb=doubling(1000),
            runtime=doubling(30),
        params:
            cohort=[[source.subject, source.condition] for source in CONTRAST.cohort],
            seed=SEED,
            code=script_digest("simulated_truth"),
        script:
            "../scripts/simulated_truth.py"


# The cached files are not outputs, since Snakemake deletes those of a job that fails.
rule fetch_physionet:
    output:
        temp(VERIFIED),
    log:
        LOGS / "contrast" / "fetch_physionet" / "{shard}.log",
    conda:
        "../../envs/recordings.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(60),
    params:
        paths=lambda wildcards: CONTRAST.paths(wildcards.shard),
        source={key: PLAN.settings["physionet"][key] for key in ("folder", "url", "checksums")},
    script:
        "../scripts/fetch_physionet.py"


rule measure:
    input:
        segments=of_study(SEGMENTS, "contrast"),
        checked=after_check("contrast"),
    output:
        MEASURED,
    log:
        LOGS / "contrast" / "measure" / "{measure}" / "{shard}.log",
    conda:
        lambda wildcards: CONTRAST.measure_env(wildcards.measure)
    threads: 1
    resources:
        mem_mb=doubling(1500),
        runtime=doubling(60),
    params:
        call=lambda wildcards: CONTRAST.measure_call(wildcards.measure),
        code=script_digest("measure"),
    script:
        "../scripts/measure.py"


rule assess_quality:
    input:
        segments=of_study(SEGMENTS, "contrast"),
        checked=after_check("contrast"),
    output:
        ASSESSED,
    log:
        LOGS / "contrast" / "assess_quality" / "{shard}.log",
    conda:
        "../../envs/measures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1500),
        runtime=doubling(60),
    params:
        max_order=CONTRAST.settings["max_order"],
        code=script_digest("assess_quality"),
    script:
        "../scripts/assess_quality.py"


rule collect_measures:
    input:
        measured=of_all_shards(MEASURED, "contrast", measure=CONTRAST.settings["measures"]),
        checked=CONTRAST_OUT / "recordings.tsv",
    output:
        CONTRAST_OUT / "measures.tsv",
    log:
        LOGS / "contrast" / "collect_measures.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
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
        assessed=of_all_shards(ASSESSED, "contrast"),
        reports=of_all_shards(REPORTS, "contrast"),
        checked=CONTRAST_OUT / "recordings.tsv",
    output:
        quality=CONTRAST_OUT / "quality.tsv",
        spectra=CONTRAST_OUT / "spectra.tsv",
    log:
        LOGS / "contrast" / "collect_quality.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        conditions=verbatim(CONTRAST.settings["conditions"]),
        variants=list(CONTRAST.variants),
        code=script_digest("collect_quality"),
    script:
        "../scripts/collect_quality.py"


rule screen_outliers:
    input:
        measured=of_all_shards(MEASURED, "contrast", measure=CONTRAST.screening["measures"]),
        recordings=CONTRAST_OUT / "recordings.tsv",
    output:
        outliers=CONTRAST_OUT / "outliers.tsv",
        scores=CONTRAST_OUT / "outlier_scores.tsv",
    log:
        LOGS / "contrast" / "screen_outliers.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        screening=CONTRAST.screening,
        conditions=verbatim(CONTRAST.settings["conditions"]),
        code=script_digest("screen_outliers"),
    script:
        "../scripts/screen_outliers.py"


rule compute_statistics:
    input:
        measures=CONTRAST_OUT / "measures.tsv",
        outliers=CONTRAST_OUT / "outliers.tsv",
    output:
        **{name: COHORT / f"{name}.tsv" for name in STATISTICS},
    log:
        LOGS / "{cohort}" / "compute_statistics.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(30),
    params:
        everyone=lambda wildcards: wildcards.cohort == EVERYONE,
        layout=CONTRAST.layout,
        resamples=CONTRAST.settings["resamples"],
        seed=SEED,
        code=script_digest("compute_statistics"),
    script:
        "../scripts/compute_statistics.py"
