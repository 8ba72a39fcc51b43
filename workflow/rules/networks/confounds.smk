# Whether the sides of the networks' comparisons were recorded alike, and the rechecks if not.

from eeginfo.studies.networks.families import is_rebuilt

GRAPH_REQUESTS = WORK / "networks" / "requests" / "{shard}.json"
RECHECKED_GRAPHS = WORK / "networks" / "rechecked" / "{band}" / "{shard}.npz"
REBUILT_METHODS = list(filter(is_rebuilt, CASES["method"]))
ACQUISITION_TABLES = {
    name: NETWORKS_OUT / f"{name}.tsv" for name in ("confounds", "confound_tests")
}
# What `load_judge` reads.
DOUBT_INPUTS = {
    "graphs": expand(str(CASE / "graphs.npz"), **CASES),
    "epochs": WORK / "networks" / "epochs.tsv",
    **{
        name: NETWORKS_OUT / f"{name}.tsv"
        for name in ("design", "recordings", "decided", "confounds")
    },
}
DOUBT_PARAMS = {
    "cases": [(method, band) for method in CASES["method"] for band in CASES["band"]],
    "factors": verbatim(NETWORKS.factors),
    "bands": NETWORKS.settings.edges(CASES["band"]),
}

TARGETS += [*ACQUISITION_TABLES.values(), NETWORKS_OUT / "doubts.tsv"]


rule compare_network_acquisition:
    input:
        reports=shard_paths(REPORTS, "networks"),
        checked=NETWORKS_OUT / "recordings.tsv",
        design=NETWORKS_OUT / "design.tsv",
    output:
        **ACQUISITION_TABLES,
        epochs=DOUBT_INPUTS["epochs"],
        requests=shard_paths(GRAPH_REQUESTS, "networks"),
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        factors=verbatim(NETWORKS.factors),
        subjects=verbatim([[each.subject for each in shard] for shard in NETWORKS.shards.values()]),
    script:
        "../../scripts/networks/compare_network_acquisition.py"


rule recheck_graphs:
    input:
        segments=study_path(SEGMENTS, "networks"),
        requests=GRAPH_REQUESTS,
    output:
        RECHECKED_GRAPHS,
    conda:
        "../../../envs/measures.yaml"
    resources:
        **needs(memory_mb=2000, minutes=240),
    params:
        edges=lambda wildcards: NETWORKS.settings.band_edges[wildcards.band],
        filter_order=NETWORKS.settings.filter_order,
        methods=verbatim({name: NETWORKS.methods[name] for name in REBUILT_METHODS}),
    script:
        "../../scripts/networks/recheck_graphs.py"


rule list_network_doubts:
    input:
        **DOUBT_INPUTS,
    output:
        NETWORKS_OUT / "doubts.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(memory_mb=2000, minutes=5),
    params:
        **DOUBT_PARAMS,
        power_bands=NETWORKS.settings.edges(NETWORKS.settings.power_bands),
    script:
        "../../scripts/networks/list_doubts.py"
