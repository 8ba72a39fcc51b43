# Whether the contrast's findings hold. The ranking is part of every run; the rest are targets.

from eeginfo.robustness.grid import HALVES, grid_points

POINTS = grid_points(CONTRAST.settings)
ORDERS = CONTRAST.settings["sensitivity"]["orders"]
REPEATS = CONTRAST.settings["surrogate_repeats"]
TASKS = {
    **{name: {"point": point, "orders": ORDERS} for name, point in POINTS.items()},
    **{name: {"point": point} for name, point in HALVES.items()},
    **{kind: {"kind": kind, "repeats": REPEATS} for kind in ("shared", "independent")},
}
REANALYSED = WORK / "contrast" / "reanalysed" / "{task}" / "{shard}.json"
COVERED = WORK / "contrast" / "coverage" / "{n}.json"
CURVES = figure_files(
    CONTRAST_FIGURES, *(f"figure_sensitivity_{name}" for name in CONTRAST.settings["measures"])
)
CHECKS = {
    name: [CONTRAST_OUT / f"{name}.tsv"]
    for name in ("sensitivity", "surrogates", "reliability", "coverage")
}
CHECKS["sensitivity"] += [CONTRAST_OUT / "sensitivity_flips.tsv", *CURVES]
# A check that was run once stays in the report, and so has to stay up to date.
# Snakemake does not yet know the command's targets while it reads the rules.
ACTIVE_CHECKS = [
    name
    for name, files in CHECKS.items()
    if name in [*CONTRAST.settings["checks"], *sys.argv] or files[0].exists()
]

TARGETS += [CONTRAST_OUT / "ranking.tsv", CONTRAST_OUT / "sample_size.tsv"]
TARGETS += [file for name in ACTIVE_CHECKS for file in CHECKS[name]]
REPORT_NEEDS["contrast"] = {"layout": CONTRAST.layout, "checks": ACTIVE_CHECKS}


rule sensitivity:
    input:
        CHECKS["sensitivity"],


rule surrogates:
    input:
        CHECKS["surrogates"],


rule reliability:
    input:
        CHECKS["reliability"],


rule coverage:
    input:
        CHECKS["coverage"],


rule rank_measures:
    input:
        measures=CONTRAST_OUT / "measures.tsv",
        outliers=CONTRAST_OUT / "outliers.tsv",
        effects=CONTRAST_OUT / "effects.tsv",
    output:
        ranking=CONTRAST_OUT / "ranking.tsv",
        sample_size=CONTRAST_OUT / "sample_size.tsv",
    log:
        LOGS / "contrast" / "rank_measures.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(30),
    params:
        layout=CONTRAST.layout,
        resamples=CONTRAST.settings["resamples"],
        seed=SEED,
        code=script_digest("rank_measures"),
    script:
        "../scripts/rank_measures.py"


# One job reads, filters and measures: a job per measure would spend its time starting.
rule reanalyse:
    input:
        reports=of_study(REPORTS, "contrast"),
        checked=CONTRAST_OUT / "recordings.tsv",
    output:
        REANALYSED,
    log:
        LOGS / "contrast" / "reanalyse" / "{task}" / "{shard}.log",
    conda:
        "../../envs/recordings.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(120),
    params:
        task=lambda wildcards: TASKS[wildcards.task],
        sources=lambda wildcards: CONTRAST.sources(wildcards.shard),
        preparation=CONTRAST.preparation,
        calls={name: CONTRAST.measure_call(name) for name in CONTRAST.settings["measures"]},
        seed=SEED,
        code=script_digest("reanalyse"),
    script:
        "../scripts/reanalyse.py"


rule tabulate_sensitivity:
    input:
        reanalysed=of_all_shards(REANALYSED, "contrast", task=POINTS),
        outliers=CONTRAST_OUT / "outliers.tsv",
    output:
        sensitivity=CONTRAST_OUT / "sensitivity.tsv",
        flips=CONTRAST_OUT / "sensitivity_flips.tsv",
    log:
        LOGS / "contrast" / "tabulate_sensitivity.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(60),
    params:
        points=[list(item) for item in POINTS.items()],
        layout=CONTRAST.layout,
        resamples=CONTRAST.settings["resamples"],
        seed=SEED,
        code=script_digest("tabulate_sensitivity"),
    script:
        "../scripts/tabulate_sensitivity.py"


rule draw_sensitivity:
    input:
        CONTRAST_OUT / "sensitivity.tsv",
    output:
        for_report(CURVES, "Contrast"),
    log:
        LOGS / "contrast" / "draw_sensitivity.log",
    conda:
        "../../envs/figures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(10),
    params:
        layout=CONTRAST.layout,
        code=script_digest("draw_sensitivity"),
    script:
        "../scripts/draw_sensitivity.py"


rule tabulate_surrogates:
    input:
        shared=of_all_shards(REANALYSED, "contrast", task="shared"),
        independent=of_all_shards(REANALYSED, "contrast", task="independent"),
        measures=CONTRAST_OUT / "measures.tsv",
        outliers=CONTRAST_OUT / "outliers.tsv",
    output:
        CONTRAST_OUT / "surrogates.tsv",
    log:
        LOGS / "contrast" / "tabulate_surrogates.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(10),
    params:
        layout=CONTRAST.layout,
        resamples=CONTRAST.settings["resamples"],
        seed=SEED,
        code=script_digest("tabulate_surrogates"),
    script:
        "../scripts/tabulate_surrogates.py"


rule tabulate_reliability:
    input:
        first=of_all_shards(REANALYSED, "contrast", task="first"),
        second=of_all_shards(REANALYSED, "contrast", task="second"),
        outliers=CONTRAST_OUT / "outliers.tsv",
    output:
        CONTRAST_OUT / "reliability.tsv",
    log:
        LOGS / "contrast" / "tabulate_reliability.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(10),
    params:
        conditions=verbatim(CONTRAST.settings["conditions"]),
        code=script_digest("tabulate_reliability"),
    script:
        "../scripts/tabulate_reliability.py"


rule simulate_coverage:
    output:
        COVERED,
    log:
        LOGS / "contrast" / "simulate_coverage" / "{n}.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(60),
    params:
        settings=CONTRAST.pick("resamples", "confidence")
        | {"simulations": CONTRAST.settings["coverage"]["simulations"], "seed": SEED},
        code=script_digest("simulate_coverage"),
    script:
        "../scripts/simulate_coverage.py"


rule tabulate_coverage:
    input:
        expand(str(COVERED), n=CONTRAST.settings["coverage"]["sizes"]),
    output:
        CONTRAST_OUT / "coverage.tsv",
    log:
        LOGS / "contrast" / "tabulate_coverage.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        code=script_digest("join_rows"),
    script:
        "../scripts/join_rows.py"
