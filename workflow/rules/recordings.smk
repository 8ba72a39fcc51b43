# From files to checked segments, and the warnings about them, for every study.

TARGETS += [
    RESULTS / study / name
    for study in STUDIES
    for name in ("recordings.tsv", "skipped.tsv", "warnings.txt")
]


rule prepare:
    input:
        recordings_of_shard,
    output:
        segments=SEGMENTS,
        reports=REPORTS,
    log:
        LOGS / "{study}" / "prepare" / "{shard}.log",
    conda:
        "../../envs/recordings.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(30),
    params:
        sources=lambda wildcards: STUDIES[wildcards.study].sources(wildcards.shard),
        stamps=lambda wildcards: STUDIES[wildcards.study].stamps(wildcards.shard),
        preparation=lambda wildcards: STUDIES[wildcards.study].preparation,
        code=script_digest("prepare"),
    script:
        "../scripts/prepare.py"


rule check_recordings:
    input:
        lambda wildcards: of_all_shards(REPORTS, wildcards.study),
    output:
        kept=CHECKED,
        skipped=SKIPPED,
    log:
        LOGS / "{study}" / "check_recordings.log",
    conda:
        "../../envs/recordings.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        rules=lambda wildcards: STUDIES[wildcards.study].cohort_rules,
        code=script_digest("check_recordings"),
    script:
        "../scripts/check_recordings.py"


rule gather_warnings:
    input:
        unpack(warning_sources),
    output:
        RESULTS / "{study}" / "warnings.txt",
    log:
        LOGS / "{study}" / "gather_warnings.log",
    conda:
        "../../envs/recordings.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        patients=lambda wildcards: PLAN.triplets.subjects if wildcards.study == "triplets" else [],
        code=script_digest("gather_warnings"),
    script:
        "../scripts/gather_warnings.py"
