# The networks study's verdicts on the graph measures, the edges and their components.

EFFECT_TABLES = {name: NETWORKS_OUT / f"{name}.tsv" for name in ("verdicts", "edge_effects", "nbs")}

TARGETS += EFFECT_TABLES.values()


rule compare_networks:
    input:
        graphs=expand(str(CASE / "graphs.npz"), **CASES),
        design=NETWORKS_OUT / "design.tsv",
    output:
        **EFFECT_TABLES,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(memory_mb=2000, minutes=60),
    params:
        cases=[(method, band) for method in CASES["method"] for band in CASES["band"]],
        factors=NETWORKS.factors,
        permutations=NETWORKS.settings.permutations,
        nbs_threshold=NETWORKS.settings.nbs_threshold,
        seed=SEED,
    script:
        "../../scripts/networks/compare_networks.py"
