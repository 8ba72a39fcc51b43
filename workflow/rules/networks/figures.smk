# The figures of the edges that differ, one for each comparison, method and band.

from eeginfo.studies.networks import outline as networks_outline

OUTLINES["networks"] = networks_outline.Outline(
    NETWORKS.settings,
    NETWORKS.factors,
    NETWORKS.method_labels,
    NETWORKS.method_meanings,
    [name for name, measure in NETWORKS.measures.items() if not measure.is_built_in],
)
EDGE_FIGURES = figure_files(
    CASE / "figures", *networks_outline.edge_figure_names(NETWORKS.factors).values()
)

TARGETS += expand(EDGE_FIGURES, **CASES)


rule draw_edges:
    input:
        **EFFECT_TABLES,
        positions=NETWORKS_OUT / "positions.tsv",
    output:
        for_report(expand(EDGE_FIGURES, **CASES), "Networks"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(memory_mb=2000, minutes=60),
    params:
        factors=verbatim(NETWORKS.factors),
        cases=verbatim(OUTLINES["networks"].cases),
        simulated=NETWORKS.simulated,
    script:
        "../../scripts/networks/draw_edges.py"
