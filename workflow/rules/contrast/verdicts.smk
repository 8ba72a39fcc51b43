# One verdict for each comparison, variant and measure, and the rechecks that could cast doubt on it.

SHORTFALLS = WORK / "contrast" / "shortfalls" / "{shard}.json"
REQUESTS = WORK / "contrast" / "requests" / "{shard}.json"
RECHECKED = WORK / "contrast" / "rechecked" / "{batch}" / "{shard}.json"
RECHECKED_ON_REQUEST = WORK / "contrast" / "rechecked_on_request" / "{batch}" / "{shard}.json"
CHANNEL_NOISE = WORK / "contrast" / "channel_noise.tsv"
# What the verdicts on measures and on channels both read.
VERDICT_INPUTS = SUBJECTS | {
    "recordings": CONTRAST_OUT / "recordings.tsv",
    "epochs": CONTRAST_OUT / "epochs.tsv",
    "decided": CONTRAST_OUT / "decided.tsv",
    "confounds": CONFOUNDS,
    "noise": CHANNEL_NOISE,
    "rechecked": [
        *shard_paths(RECHECKED, "contrast", batch=REPORTED_BATCHES),
        *shard_paths(RECHECKED_ON_REQUEST, "contrast", batch=REPORTED_BATCHES),
    ],
}
VERDICTS = {name: CONTRAST_OUT / f"{name}.tsv" for name in ("verdicts", "rechecks", "floors")}
SUBJECTS_BY_SHARD = [[source.subject for source in shard] for shard in CONTRAST.shards.values()]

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
        group_of=verbatim(CONTRAST.group_of),
        conditions=verbatim(LAYOUT.conditions),
        groups=verbatim(LAYOUT.groups),
        variants=verbatim(LAYOUT.variants),
        shares_channels=LAYOUT.shares_channels,
        subjects=verbatim(SUBJECTS_BY_SHARD),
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
        by_part=bool(CONTRAST.settings.predictors),
    script:
        "../../scripts/contrast/recheck.py"


rule request_rechecks:
    input:
        **SUBJECTS,
        confounds=CONFOUNDS,
    output:
        shard_paths(REQUESTS, "contrast"),
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        layout=LAYOUT,
        subjects=verbatim(SUBJECTS_BY_SHARD),
    script:
        "../../scripts/contrast/request_rechecks.py"


# Apart from `recheck`, which would otherwise rerun whenever a covariate or an exclusion changes.
rule recheck_requested:
    input:
        segments=study_path(SEGMENTS, "contrast"),
        requests=REQUESTS,
    output:
        RECHECKED_ON_REQUEST,
    conda:
        batch_env
    resources:
        **needs(memory_mb=1500, minutes=480),
    params:
        calls=lambda wildcards: CONTRAST.reported_calls(wildcards.batch),
    script:
        "../../scripts/contrast/recheck_requested.py"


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
