# The networks study's graphs and group tests. A case is one method and band.

from functools import partial

SHARD_GRAPHS = WORK / "networks" / "graphs" / "{method}" / "{band}" / "{shard}.npz"
CASE = NETWORKS_OUT / "{method}" / "{band}"
CASES = {"method": NETWORKS.settings.methods, "band": NETWORKS.settings.bands}
SYMBOLISATION = NETWORKS.settings.symbolisation if "smi" in CASES["method"] else None
GROUP_TABLES = {
    name: NETWORKS_OUT / f"{name}.tsv"
    for name in ("metrics", "split_half", "separation", "mds", "embedding")
}
CASE_FIGURE_NAMES = ["figure_s1", "figure_s2", "figure_s3", "figure_graphs"]
CASE_FIGURES = figure_files(CASE / "figures", *CASE_FIGURE_NAMES)
MAIN_CASE_FIGURES = figure_files(NETWORKS_OUT / "figures", *CASE_FIGURE_NAMES)

if NETWORKS.has_groups:
    TARGETS += expand(CASE_FIGURES, **CASES) + MAIN_CASE_FIGURES
TARGETS += expand(str(CASE / "graphs.npz"), **CASES)
TARGETS += [NETWORKS_OUT / f"{name}.tsv" for name in ("subjects", "design", "kept", "positions")]
TARGETS += GROUP_TABLES.values()

# A job takes all methods of a band, because starting it costs more than most of its work.
of_all_methods = partial(expand, method=CASES["method"], allow_missing=True)


if NETWORKS.simulated:
    TARGETS += [RESULTS / "simulated" / "networks" / "recordings.tsv"]

    rule simulate_networks:
        input:
            RESET,
        output:
            edf=[source.path for source in NETWORKS.cohort],
            sheet=RESULTS / "simulated" / "networks" / "recordings.tsv",
        conda:
            "../../../envs/recordings.yaml"
        resources:
            **needs(minutes=10),
        params:
            participants=NETWORKS.participants,
            seed=SEED,
        script:
            "../../scripts/networks/simulate_networks.py"


rule list_subjects:
    input:
        checked=NETWORKS_OUT / "recordings.tsv",
        reports=shard_paths(REPORTS, "networks"),
    output:
        subjects=NETWORKS_OUT / "subjects.tsv",
        design=NETWORKS_OUT / "design.tsv",
        kept=NETWORKS_OUT / "kept.tsv",
        positions=NETWORKS_OUT / "positions.tsv",
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(minutes=5),
    params:
        participants=NETWORKS.participants,
        covariates=verbatim(NETWORKS.covariates_by_report),
        groups=verbatim(NETWORKS.group_of),
        seed=SEED,
    script:
        "../../scripts/networks/list_subjects.py"


rule build_graphs:
    input:
        segments=study_path(SEGMENTS, "networks"),
        checked=after_check("networks"),
    output:
        of_all_methods(str(SHARD_GRAPHS)),
    conda:
        "../../../envs/measures.yaml"
    resources:
        **needs(memory_mb=2000, minutes=240),
    params:
        edges=lambda wildcards: NETWORKS.settings.band_edges[wildcards.band],
        filter_order=NETWORKS.settings.filter_order,
        symbolisation=SYMBOLISATION,
        methods=verbatim(NETWORKS.methods),
        seed=SEED,
    script:
        "../../scripts/networks/build_graphs.py"


rule compare_graphs:
    input:
        graphs=shard_paths(SHARD_GRAPHS, "networks", method=CASES["method"], allow_missing=True),
        design=NETWORKS_OUT / "design.tsv",
        positions=NETWORKS_OUT / "positions.tsv",
    output:
        of_all_methods(str(CASE / "graphs.npz")),
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(memory_mb=2000, minutes=60),
    params:
        methods=CASES["method"],
    script:
        "../../scripts/networks/compare_graphs.py"


rule compare_groups:
    input:
        graphs=expand(str(CASE / "graphs.npz"), **CASES),
        subjects=NETWORKS_OUT / "subjects.tsv",
        design=NETWORKS_OUT / "design.tsv",
        doubts=NETWORKS_OUT / "doubts.tsv",
    output:
        **GROUP_TABLES,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(memory_mb=2000, minutes=60),
    params:
        cases=[(method, band) for method in CASES["method"] for band in CASES["band"]],
        factors=NETWORKS.factors,
        permutations=NETWORKS.settings.permutations,
        max_distortion=NETWORKS.settings.symbolisation.max_distortion,
        seed=SEED,
    script:
        "../../scripts/networks/compare_groups.py"


rule draw_networks:
    input:
        graphs=of_all_methods(str(CASE / "graphs.npz")),
        subjects=NETWORKS_OUT / "subjects.tsv",
        positions=NETWORKS_OUT / "positions.tsv",
        mds=NETWORKS_OUT / "mds.tsv",
        separation=NETWORKS_OUT / "separation.tsv",
        split_half=NETWORKS_OUT / "split_half.tsv",
    output:
        for_report(of_all_methods(CASE_FIGURES), "Networks"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=10),
    params:
        groups=verbatim(NETWORKS.groups),
        simulated=NETWORKS.simulated,
        methods=CASES["method"],
        names=CASE_FIGURE_NAMES,
    script:
        "../../scripts/networks/draw_networks.py"


# The paper draws its supplementary figures from PLI.
rule show_main_case:
    input:
        expand(
            CASE_FIGURES,
            method="pli" if "pli" in CASES["method"] else CASES["method"][0],
            band=CASES["band"][0],
        ),
    output:
        MAIN_CASE_FIGURES,
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=5),
    script:
        "../../scripts/common/copy_figures.py"
