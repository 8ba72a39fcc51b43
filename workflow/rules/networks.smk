# The networks study: a graph branch for each method and band, and a branch on relative power.

NETWORKS = PLAN.networks
NETWORKS_OUT = RESULTS / "networks"
SHARD_GRAPHS = WORK / "networks" / "graphs" / "{method}" / "{band}" / "{shard}.npz"
SHARD_POWER = WORK / "networks" / "power" / "{shard}.json"
CLASSIFIED = WORK / "networks" / "classified" / "{comparison}" / "{protocol}.json"
CASE = NETWORKS_OUT / "{method}" / "{band}"
CASES = {"method": NETWORKS.settings["methods"], "band": NETWORKS.settings["bands"]}
GROUP_TABLES = {
    name: NETWORKS_OUT / f"{name}.tsv"
    for name in ("metrics", "split_half", "separation", "mds", "embedding")
}
CLASSIFICATION_TABLES = {
    "classification": NETWORKS_OUT / "classification.tsv",
    "tsv": report(str(NETWORKS_OUT / "tables" / "table_s1.tsv"), category="Networks"),
    "tex": NETWORKS_OUT / "tables" / "table_s1.tex",
}
CASE_FIGURE_NAMES = ["figure_s1", "figure_s2", "figure_s3", "figure_graphs"]
CASE_FIGURES = figure_files(CASE / "figures", *CASE_FIGURE_NAMES)
MAIN_CASE_FIGURES = figure_files(NETWORKS_OUT / "figures", *CASE_FIGURE_NAMES)

TARGETS += expand([str(CASE / "graphs.npz"), *CASE_FIGURES], **CASES) + MAIN_CASE_FIGURES
TARGETS += [NETWORKS_OUT / f"{name}.tsv" for name in ("subjects", "positions", "power")]
TARGETS += [*GROUP_TABLES.values(), *CLASSIFICATION_TABLES.values()]
REPORT_NEEDS["networks"] = {"simulated": NETWORKS.simulated}
WARNING_SOURCES["networks"] = {
    "records": of_all_shards(SHARD_POWER, "networks"),
    "noted": [NETWORKS_OUT / f"{name}.tsv" for name in ("subjects", "metrics", "embedding")],
}


wildcard_constraints:
    method=one_of(CASES["method"]),


if NETWORKS.simulated:
    TARGETS += [RESULTS / "simulated" / "networks" / "recordings.tsv"]

    rule simulate_networks:
        output:
            edf=[source.path for source in NETWORKS.cohort],
            sheet=RESULTS / "simulated" / "networks" / "recordings.tsv",
        log:
            LOGS / "networks" / "simulate.log",
        conda:
            "../../envs/recordings.yaml"
        threads: 1
        resources:
            mem_mb=doubling(1000),
            runtime=doubling(10),
        params:
            participants=NETWORKS.participants,
            seed=SEED,
            code=script_digest("simulate_networks"),
        script:
            "../scripts/simulate_networks.py"


rule list_subjects:
    input:
        checked=NETWORKS_OUT / "recordings.tsv",
        reports=of_all_shards(REPORTS, "networks"),
    output:
        subjects=NETWORKS_OUT / "subjects.tsv",
        positions=NETWORKS_OUT / "positions.tsv",
    log:
        LOGS / "networks" / "list_subjects.log",
    conda:
        "../../envs/recordings.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        participants=NETWORKS.participants,
        seed=SEED,
        code=script_digest("list_subjects"),
    script:
        "../scripts/list_subjects.py"


rule build_graphs:
    input:
        segments=of_study(SEGMENTS, "networks"),
        checked=after_check("networks"),
    output:
        SHARD_GRAPHS,
    log:
        LOGS / "networks" / "build_graphs" / "{method}" / "{band}" / "{shard}.log",
    conda:
        "../../envs/measures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(240),
    params:
        edges=lambda wildcards: NETWORKS.settings["band_edges"][wildcards.band],
        settings=lambda wildcards: NETWORKS.graph_settings(wildcards.method),
        seed=SEED,
        code=script_digest("build_graphs"),
    script:
        "../scripts/build_graphs.py"


rule compare_graphs:
    input:
        graphs=of_all_shards(SHARD_GRAPHS, "networks", allow_missing=True),
        subjects=NETWORKS_OUT / "subjects.tsv",
        positions=NETWORKS_OUT / "positions.tsv",
    output:
        CASE / "graphs.npz",
    log:
        LOGS / "networks" / "compare_graphs" / "{method}" / "{band}.log",
    conda:
        "../../envs/measures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(60),
    params:
        code=script_digest("compare_graphs"),
    script:
        "../scripts/compare_graphs.py"


rule compare_groups:
    input:
        graphs=expand(str(CASE / "graphs.npz"), **CASES),
        subjects=NETWORKS_OUT / "subjects.tsv",
    output:
        **GROUP_TABLES,
    log:
        LOGS / "networks" / "compare_groups.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(60),
    params:
        cases=[[method, band] for method in CASES["method"] for band in CASES["band"]],
        groups=verbatim(NETWORKS.groups),
        settings=NETWORKS.pick("permutations", "max_distortion"),
        seed=SEED,
        code=script_digest("compare_groups"),
    script:
        "../scripts/compare_groups.py"


rule draw_networks:
    input:
        graphs=CASE / "graphs.npz",
        subjects=NETWORKS_OUT / "subjects.tsv",
        positions=NETWORKS_OUT / "positions.tsv",
        mds=NETWORKS_OUT / "mds.tsv",
        separation=NETWORKS_OUT / "separation.tsv",
        split_half=NETWORKS_OUT / "split_half.tsv",
    output:
        for_report(CASE_FIGURES, "Networks"),
    log:
        LOGS / "networks" / "draw" / "{method}" / "{band}.log",
    conda:
        "../../envs/figures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(10),
    params:
        groups=verbatim(NETWORKS.groups),
        simulated=NETWORKS.simulated,
        code=script_digest("draw_networks"),
    script:
        "../scripts/draw_networks.py"


# The paper draws its supplementary figures from PLI.
rule show_main_case:
    input:
        expand(
            CASE_FIGURES,
            method="pli" if "pli" in CASES["method"] else "smi",
            band=CASES["band"][0],
        ),
    output:
        MAIN_CASE_FIGURES,
    log:
        LOGS / "networks" / "show_main_case.log",
    conda:
        "../../envs/figures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    script:
        "../scripts/copy_figures.py"


rule measure_power:
    input:
        segments=of_study(SEGMENTS, "networks"),
        checked=after_check("networks"),
    output:
        SHARD_POWER,
    log:
        LOGS / "networks" / "measure_power" / "{shard}.log",
    conda:
        "../../envs/measures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(10),
    params:
        bands=NETWORKS.edges("power_bands"),
        code=script_digest("measure_power"),
    script:
        "../scripts/measure_power.py"


rule collect_power:
    input:
        power=of_all_shards(SHARD_POWER, "networks"),
        subjects=NETWORKS_OUT / "subjects.tsv",
        positions=NETWORKS_OUT / "positions.tsv",
    output:
        NETWORKS_OUT / "power.tsv",
    log:
        LOGS / "networks" / "collect_power.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        code=script_digest("collect_power"),
    script:
        "../scripts/collect_power.py"


rule classify:
    input:
        NETWORKS_OUT / "power.tsv",
    output:
        CLASSIFIED,
    log:
        LOGS / "networks" / "classify" / "{comparison}" / "{protocol}.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(240),
    params:
        groups=lambda wildcards: NETWORKS.comparisons[wildcards.comparison],
        settings=NETWORKS.pick("classifiers", "neighbours", "max_features", "runs"),
        seed=SEED,
        code=script_digest("classify"),
    script:
        "../scripts/classify.py"


rule tabulate_classification:
    input:
        expand(str(CLASSIFIED), comparison=NETWORKS.comparisons, protocol=["paper", "nested"]),
    output:
        **CLASSIFICATION_TABLES,
    log:
        LOGS / "networks" / "tabulate_classification.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        simulated=NETWORKS.simulated,
        code=script_digest("tabulate_classification"),
    script:
        "../scripts/tabulate_classification.py"
