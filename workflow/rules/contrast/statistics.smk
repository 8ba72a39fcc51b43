# From the contrast's values to its effects, tests and warnings.

# The statistics and tables exist once without the excluded subjects and once with them.
EVERYONE = "contrast/all_subjects"
COHORTS = ["contrast", EVERYONE]
COHORT = RESULTS / "{cohort}"
STATISTICS = ["differences", "summary", "effects", "wilcoxon", "kendall"]

TARGETS += [RESULTS / cohort / f"{name}.tsv" for cohort in COHORTS for name in STATISTICS]
TARGETS += [
    CONTRAST_OUT / f"{name}.tsv"
    for name in ("outliers", "outlier_scores", "ranking", "sample_size")
]


wildcard_constraints:
    cohort=one_of(COHORTS),


rule screen_outliers:
    input:
        measured=of_all_shards(MEASURED, "contrast", measure=CONTRAST.screening.measures),
        recordings=CONTRAST_OUT / "recordings.tsv",
    output:
        outliers=CONTRAST_OUT / "outliers.tsv",
        scores=CONTRAST_OUT / "outlier_scores.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        screening=CONTRAST.screening,
        conditions=verbatim(CONTRAST.settings.conditions),
    script:
        "../../scripts/contrast/screen_outliers.py"


rule compute_statistics:
    input:
        measures=CONTRAST_OUT / "measures.tsv",
        outliers=CONTRAST_OUT / "outliers.tsv",
    output:
        **{name: COHORT / f"{name}.tsv" for name in STATISTICS},
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=30),
    params:
        everyone=lambda wildcards: wildcards.cohort == EVERYONE,
        layout=CONTRAST.layout,
        resampling=CONTRAST.resampling,
    script:
        "../../scripts/contrast/compute_statistics.py"


rule rank_measures:
    input:
        differences=CONTRAST_OUT / "differences.tsv",
        effects=CONTRAST_OUT / "effects.tsv",
    output:
        ranking=CONTRAST_OUT / "ranking.tsv",
        sample_size=CONTRAST_OUT / "sample_size.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=30),
    params:
        layout=CONTRAST.layout,
        resampling=CONTRAST.resampling,
    script:
        "../../scripts/contrast/rank_measures.py"


rule contrast_warnings:
    input:
        **recording_notes("contrast"),
        outliers=CONTRAST_OUT / "outliers.tsv",
        epochs=CONTRAST_OUT / "epochs.tsv",
        assessed=of_all_shards(ASSESSED, "contrast"),
        measured=of_all_shards(MEASURED, "contrast", measure=CONTRAST.measures),
    output:
        CONTRAST_OUT / "warnings.txt",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        pool=POOLS,
    script:
        "../../scripts/contrast/contrast_warnings.py"
