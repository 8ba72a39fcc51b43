# The contrast study, from its segments to each recording's values.

CONTRAST = PLAN.contrast
CONTRAST_OUT = RESULTS / "contrast"
ASSESSED = WORK / "contrast" / "quality" / "{shard}.json"
MEASURED = WORK / "contrast" / "measures" / "{measure}" / "{shard}.json"
POOLS = CONTRAST.settings.combine == "pooled"
SEGMENT_ORDER = {"condition": CONTRAST.settings.conditions, "variant": list(CONTRAST.variants)}

TARGETS += [
    CONTRAST_OUT / f"{name}.tsv"
    for name in ("measures", "epoch_values", "epochs", "quality", "spectra", "band_powers")
]


wildcard_constraints:
    measure=one_of(CONTRAST.measures),


rule measure:
    input:
        segments=of_study(SEGMENTS, "contrast"),
        checked=after_check("contrast"),
    output:
        MEASURED,
    conda:
        lambda wildcards: CONTRAST.measure_env(wildcards.measure)
    resources:
        **needs(memory_mb=1500, minutes=60),
    params:
        call=lambda wildcards: CONTRAST.calls[wildcards.measure],
    script:
        "../../scripts/contrast/measure.py"


rule assess_quality:
    input:
        segments=of_study(SEGMENTS, "contrast"),
        checked=after_check("contrast"),
    output:
        ASSESSED,
    conda:
        "../../../envs/measures.yaml"
    resources:
        **needs(memory_mb=1500, minutes=60),
    params:
        max_order=CONTRAST.settings.max_order,
        pool=POOLS,
    script:
        "../../scripts/contrast/assess_quality.py"


rule collect_measures:
    input:
        measured=of_all_shards(MEASURED, "contrast", measure=CONTRAST.settings.measures),
        checked=CONTRAST_OUT / "recordings.tsv",
    output:
        measures=CONTRAST_OUT / "measures.tsv",
        epoch_values=CONTRAST_OUT / "epoch_values.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        order=SEGMENT_ORDER | {"measure": CONTRAST.settings.measures},
    script:
        "../../scripts/contrast/collect_measures.py"


rule collect_quality:
    input:
        assessed=of_all_shards(ASSESSED, "contrast"),
        reports=of_all_shards(REPORTS, "contrast"),
        checked=CONTRAST_OUT / "recordings.tsv",
    output:
        quality=CONTRAST_OUT / "quality.tsv",
        spectra=CONTRAST_OUT / "spectra.tsv",
        powers=CONTRAST_OUT / "band_powers.tsv",
        epochs=CONTRAST_OUT / "epochs.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        order=SEGMENT_ORDER,
    script:
        "../../scripts/contrast/collect_quality.py"
