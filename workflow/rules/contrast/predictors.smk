# The effects of what varies between one person's recordings.

PREDICTOR_EFFECTS = CONTRAST_OUT / "predictor_effects.tsv"

TARGETS += [PREDICTOR_EFFECTS]


rule fit_predictors:
    input:
        recording_values=CONTRAST_OUT / "recording_values.tsv",
        rechecked=shard_paths(RECHECKED, "contrast", batch=REPORTED_BATCHES),
        reports=shard_paths(REPORTS, "contrast"),
        checked=CONTRAST_OUT / "recordings.tsv",
        skipped=CONTRAST_OUT / "skipped.tsv",
        outliers=SUBJECTS["outliers"],
    output:
        PREDICTOR_EFFECTS,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=60),
    params:
        rows=verbatim(CONTRAST.rows_by_report),
        order=verbatim(SEGMENT_ORDER | {"measure": LAYOUT.measures}),
        layout=LAYOUT,
        verdict_settings=CONTRAST.settings.verdict_settings,
        resampling=CONTRAST.resampling,
    script:
        "../../scripts/contrast/fit_predictors.py"
