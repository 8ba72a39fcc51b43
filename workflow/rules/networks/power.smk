# The networks study's classification from relative power, and its warnings.

SHARD_POWER = WORK / "networks" / "power" / "{shard}.json"
CLASSIFIED = WORK / "networks" / "classified.tsv"
CLASSIFICATION_TABLES = {
    "classification": NETWORKS_OUT / "classification.tsv",
    "tsv": report(str(NETWORKS_OUT / "tables" / "table_s1.tsv"), category="Networks"),
    "tex": NETWORKS_OUT / "tables" / "table_s1.tex",
}

TARGETS += [NETWORKS_OUT / "power.tsv", *CLASSIFICATION_TABLES.values()]


rule measure_power:
    input:
        segments=study_path(SEGMENTS, "networks"),
        checked=after_check("networks"),
    output:
        SHARD_POWER,
    conda:
        "../../../envs/measures.yaml"
    resources:
        **needs(memory_mb=2000, minutes=10),
    params:
        bands=NETWORKS.settings.edges(NETWORKS.settings.power_bands),
    script:
        "../../scripts/networks/measure_power.py"


rule collect_power:
    input:
        power=shard_paths(SHARD_POWER, "networks"),
        design=NETWORKS_OUT / "design.tsv",
        positions=NETWORKS_OUT / "positions.tsv",
    output:
        NETWORKS_OUT / "power.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    script:
        "../../scripts/networks/collect_power.py"


rule classify:
    input:
        NETWORKS_OUT / "power.tsv",
    output:
        CLASSIFIED,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=240),
    params:
        factors=NETWORKS.factors,
        comparisons=verbatim(NETWORKS.comparisons),
        settings=NETWORKS.settings.classification,
        seed=SEED,
    script:
        "../../scripts/networks/classify.py"


rule tabulate_classification:
    input:
        classified=CLASSIFIED,
        doubts=NETWORKS_OUT / "doubts.tsv",
    output:
        **CLASSIFICATION_TABLES,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        simulated=NETWORKS.simulated,
    script:
        "../../scripts/networks/tabulate_classification.py"


rule networks_warnings:
    input:
        **recording_notes("networks"),
        power=shard_paths(SHARD_POWER, "networks"),
        design=NETWORKS_OUT / "design.tsv",
        doubts=NETWORKS_OUT / "doubts.tsv",
        noted=[NETWORKS_OUT / f"{name}.tsv" for name in ("subjects", "metrics", "embedding")],
    output:
        **warning_files("networks"),
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        factors=NETWORKS.factors,
    script:
        "../../scripts/networks/networks_warnings.py"
