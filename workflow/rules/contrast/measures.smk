# Compute each recording's measures and quality from its epochs, and join the shards into tables.

ASSESSED = WORK / "contrast" / "quality" / "{shard}.json"
MEASURED = WORK / "contrast" / "measures" / "{batch}" / "{shard}.json"
REPORTED_BATCHES = CONTRAST.batches_with(CONTRAST.settings.measures)
POOLS = CONTRAST.settings.combine == "pooled"
SEGMENT_ORDER = {"condition": CONTRAST.settings.conditions, "variant": list(CONTRAST.variants)}

TARGETS += [
    CONTRAST_OUT / f"{name}.tsv"
    for name in (
        "measures",
        "epoch_values",
        "spread",
        "channel_values",
        "epochs",
        "quality",
        "spectra",
        "recorded_spectra",
        "band_powers",
    )
]


wildcard_constraints:
    batch=one_of(CONTRAST.batches),


# One job runs a batch of measures. Separate jobs would spend most of their time starting up, and
# would repeat the work that the measures share.
rule measure:
    input:
        segments=study_path(SEGMENTS, "contrast"),
        checked=after_check("contrast"),
    output:
        MEASURED,
    conda:
        batch_env
    resources:
        **needs(memory_mb=1500, minutes=240),
    params:
        calls=lambda wildcards: CONTRAST.batches[wildcards.batch],
    script:
        "../../scripts/contrast/measure.py"


rule assess_quality:
    input:
        segments=study_path(SEGMENTS, "contrast"),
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
        measured=shard_paths(MEASURED, "contrast", batch=REPORTED_BATCHES),
        checked=CONTRAST_OUT / "recordings.tsv",
    output:
        measures=CONTRAST_OUT / "measures.tsv",
        epoch_values=CONTRAST_OUT / "epoch_values.tsv",
        spread=CONTRAST_OUT / "spread.tsv",
        channel_values=CONTRAST_OUT / "channel_values.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        order=SEGMENT_ORDER | {"measure": CONTRAST.layout.measures},
        regions=CONTRAST.regions,
    script:
        "../../scripts/contrast/collect_measures.py"


rule collect_quality:
    input:
        assessed=shard_paths(ASSESSED, "contrast"),
        reports=shard_paths(REPORTS, "contrast"),
        checked=CONTRAST_OUT / "recordings.tsv",
    output:
        quality=CONTRAST_OUT / "quality.tsv",
        spectra=CONTRAST_OUT / "spectra.tsv",
        recorded=CONTRAST_OUT / "recorded_spectra.tsv",
        powers=CONTRAST_OUT / "band_powers.tsv",
        epochs=CONTRAST_OUT / "epochs.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        order=SEGMENT_ORDER,
        groups=verbatim(CONTRAST.group_of),
    script:
        "../../scripts/contrast/collect_quality.py"
