# The networks study's verdicts on the graph measures, the edges and their components.

EFFECT_TABLES = {name: NETWORKS_OUT / f"{name}.tsv" for name in ("verdicts", "edge_effects", "nbs")}

TARGETS += EFFECT_TABLES.values()


rule compare_networks:
    input:
        **DOUBT_INPUTS,
        rechecked=shard_paths(
            RECHECKED_GRAPHS, "networks", band=CASES["band"] if REBUILT_METHODS else []
        ),
    output:
        **EFFECT_TABLES,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(memory_mb=2000, minutes=60),
    params:
        **DOUBT_PARAMS,
        permutations=NETWORKS.settings.permutations,
        nbs_threshold=NETWORKS.settings.nbs_threshold,
        seed=SEED,
    script:
        "../../scripts/networks/compare_networks.py"
