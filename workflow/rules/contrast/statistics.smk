# From the contrast's values to its effects, tests and warnings.

from eeginfo.inference.comparison import comparisons_of

LAYOUT = CONTRAST.layout
COMPARISONS = comparisons_of(LAYOUT)
# The statistics and tables exist once without the excluded subjects and once with them.
EVERYONE = "contrast/all_subjects"
COHORTS = ["contrast", EVERYONE]
COHORT = RESULTS / "{cohort}"
STATISTICS = ["differences", "summary", "effects", "wilcoxon", "kendall"]
DESIGN_STATISTICS = ["comparisons", "models", "associations", "prediction"]
SCREENED_BATCHES = CONTRAST.batches_with(CONTRAST.screening.measures)
SUBJECTS = {"design": CONTRAST_OUT / "design.tsv", "outliers": CONTRAST_OUT / "outliers.tsv"}

TARGETS += [*SUBJECTS.values(), CONTRAST_OUT / "outlier_scores.tsv", CONTRAST_OUT / "kept.tsv"]
TARGETS += [CONTRAST_OUT / "recording_values.tsv"]
TARGETS += [RESULTS / cohort / f"{name}.tsv" for cohort in COHORTS for name in DESIGN_STATISTICS]
if LAYOUT.paired:
    TARGETS += [RESULTS / cohort / f"{name}.tsv" for cohort in COHORTS for name in STATISTICS]
if COMPARISONS:
    TARGETS += comparison_tables("ranking") + comparison_tables("sample_size")


wildcard_constraints:
    cohort=one_of(COHORTS),


rule screen_outliers:
    input:
        measured=shard_paths(MEASURED, "contrast", batch=SCREENED_BATCHES),
        recordings=CONTRAST_OUT / "recordings.tsv",
        reports=shard_paths(REPORTS, "contrast"),
    output:
        **SUBJECTS,
        scores=CONTRAST_OUT / "outlier_scores.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        screening=CONTRAST.screening,
        kept=verbatim(CONTRAST.kept_subjects),
        covariates=verbatim(CONTRAST.covariates_by_report),
        conditions=verbatim(CONTRAST.settings.conditions),
    script:
        "../../scripts/contrast/screen_outliers.py"


rule collect_recording_values:
    input:
        measured=shard_paths(MEASURED, "contrast", batch=REPORTED_BATCHES),
        reports=shard_paths(REPORTS, "contrast"),
        checked=CONTRAST_OUT / "recordings.tsv",
        skipped=CONTRAST_OUT / "skipped.tsv",
        outliers=SUBJECTS["outliers"],
    output:
        CONTRAST_OUT / "recording_values.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        rows=verbatim(CONTRAST.rows_by_report),
        order=verbatim(SEGMENT_ORDER | {"measure": LAYOUT.measures}),
        regions=CONTRAST.regions,
    script:
        "../../scripts/contrast/collect_recording_values.py"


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
        layout=LAYOUT.paper,
        resampling=CONTRAST.resampling,
    script:
        "../../scripts/contrast/compute_statistics.py"


# One job for both cohorts, which are often the same.
rule compare:
    input:
        **SUBJECTS,
        measures=CONTRAST_OUT / "measures.tsv",
        powers=CONTRAST_OUT / "band_powers.tsv",
    output:
        screened=[CONTRAST_OUT / f"{name}.tsv" for name in DESIGN_STATISTICS],
        everyone=[RESULTS / EVERYONE / f"{name}.tsv" for name in DESIGN_STATISTICS],
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=60),
    params:
        layout=LAYOUT,
        resampling=CONTRAST.resampling,
    script:
        "../../scripts/contrast/compare.py"


rule rank_measures:
    input:
        **SUBJECTS,
        measures=CONTRAST_OUT / "measures.tsv",
        comparisons=CONTRAST_OUT / "comparisons.tsv",
    output:
        ranking=comparison_tables("ranking"),
        sample_size=comparison_tables("sample_size"),
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=30),
    params:
        layout=LAYOUT,
        resampling=CONTRAST.resampling,
        power=CONTRAST.settings.power,
    script:
        "../../scripts/contrast/rank_measures.py"


rule contrast_warnings:
    input:
        **recording_notes("contrast"),
        **SUBJECTS,
        epochs=CONTRAST_OUT / "epochs.tsv",
        floors=CONTRAST_OUT / "floors.tsv",
        measured=shard_paths(MEASURED, "contrast", batch=CONTRAST.batches),
        courses=shard_paths(SLIDING_REPORTS, "contrast") if CONTRAST.settings.course else [],
    output:
        **warning_files("contrast"),
        kept=CONTRAST_OUT / "kept.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        pool=POOLS,
        groups=verbatim(CONTRAST.group_of),
        epochs=CONTRAST.preparation.max_windows,
        layout=LAYOUT,
        calls=list(CONTRAST.calls.values()),
    script:
        "../../scripts/contrast/contrast_warnings.py"
