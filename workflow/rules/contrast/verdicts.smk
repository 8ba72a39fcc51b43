# One verdict for each comparison, variant and measure, and the rechecks that could cast doubt on it.

SHORTFALLS = WORK / "contrast" / "shortfalls" / "{shard}.json"
RECHECKED = WORK / "contrast" / "rechecked" / "{batch}" / "{shard}.json"
CHANNEL_NOISE = WORK / "contrast" / "channel_noise.tsv"
# What the verdicts on measures and on channels both read.
VERDICT_INPUTS = SUBJECTS | {
    "recordings": CONTRAST_OUT / "recordings.tsv",
    "epochs": CONTRAST_OUT / "epochs.tsv",
    "noise": CHANNEL_NOISE,
    "rechecked": shard_paths(RECHECKED, "contrast", batch=REPORTED_BATCHES),
}
VERDICTS = {name: CONTRAST_OUT / f"{name}.tsv" for name in ("verdicts", "rechecks", "floors")}

TARGETS += [*VERDICTS.values(), CONTRAST_OUT / "layout.json"]


rule level_noise:
    input:
        assessed=shard_paths(ASSESSED, "contrast"),
        checked=CONTRAST_OUT / "recordings.tsv",
    output:
        shortfalls=shard_paths(SHORTFALLS, "contrast"),
        noise=CHANNEL_NOISE,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        groups=verbatim(CONTRAST.group_of),
        layout=LAYOUT,
        subjects=verbatim(
            [[source.subject for source in shard] for shard in CONTRAST.shards.values()]
        ),
    script:
        "../../scripts/contrast/level_noise.py"


rule recheck:
    input:
        segments=study_path(SEGMENTS, "contrast"),
        shortfalls=SHORTFALLS,
    output:
        RECHECKED,
    conda:
        batch_env
    resources:
        **needs(memory_mb=1500, minutes=480),
    params:
        calls=lambda wildcards: CONTRAST.reported_calls(wildcards.batch),
        seed=SEED,
    script:
        "../../scripts/contrast/recheck.py"


rule give_verdicts:
    input:
        **VERDICT_INPUTS,
        measures=CONTRAST_OUT / "measures.tsv",
    output:
        **VERDICTS,
        layout=CONTRAST_OUT / "layout.json",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=60),
    params:
        layout=LAYOUT,
        order=SEGMENT_ORDER | {"measure": LAYOUT.measures},
        verdict_settings=CONTRAST.settings.verdict_settings,
        resampling=CONTRAST.resampling,
    script:
        "../../scripts/contrast/give_verdicts.py"
