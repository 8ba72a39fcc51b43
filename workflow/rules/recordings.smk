# From nothing, a download or the user's files to checked segments.

if CONTRAST.origin == "simulated":

    rule simulate:
        output:
            edf=[source.path for source in CONTRAST.cohort],
            sheet=RESULTS / "simulated" / "recordings.tsv",
        log:
            LOGS / "simulate.log",
        conda:
            "../../envs/recordings.yaml"
        params:
            cohort=[[source.subject, source.condition] for source in CONTRAST.cohort],
            seconds=PLAN.settings["simulation"]["seconds"],
            seed=SEED,
            code=script_digest("simulate"),
        script:
            "../scripts/simulate.py"

    rule simulated_truth:
        output:
            RESULTS / "simulated" / "truth.tsv",
        log:
            LOGS / "simulated_truth.log",
        conda:
            "../../envs/measures.yaml"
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
        LOGS / "fetch_physionet" / "{shard}.log",
    conda:
        "../../envs/recordings.yaml"
    params:
        paths=lambda wildcards: CONTRAST.paths(wildcards.shard),
        source={key: PLAN.settings["physionet"][key] for key in ("folder", "url", "checksums")},
    script:
        "../scripts/fetch_physionet.py"


rule prepare:
    input:
        recordings_of_shard,
    output:
        segments=SEGMENTS,
        reports=REPORTS,
    log:
        LOGS / "prepare" / "{shard}.log",
    conda:
        "../../envs/recordings.yaml"
    params:
        sources=lambda wildcards: CONTRAST.sources(wildcards.shard),
        stamps=lambda wildcards: CONTRAST.stamps(wildcards.shard),
        preparation=CONTRAST.preparation,
        code=script_digest("prepare"),
    script:
        "../scripts/prepare.py"


rule check_recordings:
    input:
        of_all_shards(REPORTS),
    output:
        OUT / "recordings.tsv",
    log:
        LOGS / "check_recordings.log",
    conda:
        "../../envs/recordings.yaml"
    params:
        conditions=CONTRAST.settings["conditions"],
        code=script_digest("check_recordings"),
    script:
        "../scripts/check_recordings.py"
