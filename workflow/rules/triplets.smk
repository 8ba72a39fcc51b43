# The triplets study. A shard is one patient.

TRIPLETS = PLAN.triplets
TRIPLETS_OUT = RESULTS / "triplets"
TRIPLETS_SIMULATED = RESULTS / "simulated" / "triplets"
ANALYSED = WORK / "triplets" / "ii" / "{shard}" / "{band}.npz"
PATIENT = TRIPLETS_OUT / "{shard}"
PATIENT_TABLES = {
    name: str(PATIENT / f"{name}.tsv")
    for name in ("ii", "electrodes", "pairs", "significance", "maps")
}
PATIENT_FIGURE_NAMES = [f"figure_{number}" for number in (1, 2, 3, 4, 6)]
PATIENT_FIGURES = figure_files(PATIENT / "figures", *PATIENT_FIGURE_NAMES)
EXAMPLE_FIGURES = figure_files(TRIPLETS_OUT / "figures", *PATIENT_FIGURE_NAMES)

TARGETS += expand([*PATIENT_TABLES.values(), *PATIENT_FIGURES], shard=TRIPLETS.shards)
TARGETS += [TRIPLETS_OUT / "resection.tsv", *EXAMPLE_FIGURES]
TARGETS += figure_files(TRIPLETS_OUT / "figures", "figure_5")
REPORT_NEEDS["triplets"] = {
    "folders": dict(zip(TRIPLETS.subjects, TRIPLETS.shards)),
    "simulated": TRIPLETS.simulated,
}
WARNING_SOURCES["triplets"] = {
    "significance": of_all_shards(PATIENT_TABLES["significance"], "triplets")
}

if TRIPLETS.simulated:
    TARGETS += [TRIPLETS_SIMULATED / "recordings.tsv", TRIPLETS_SIMULATED / "electrodes.tsv"]

    rule simulate_triplets:
        output:
            edf=[source.path for source in TRIPLETS.cohort],
            sheet=TRIPLETS_SIMULATED / "recordings.tsv",
            electrodes=TRIPLETS_SIMULATED / "electrodes.tsv",
        log:
            LOGS / "triplets" / "simulate.log",
        conda:
            "../../envs/recordings.yaml"
        threads: 1
        resources:
            mem_mb=doubling(1000),
            runtime=doubling(10),
        params:
            seed=SEED,
            code=script_digest("simulate_triplets"),
        script:
            "../scripts/simulate_triplets.py"


rule analyse_triplets:
    input:
        segments=of_study(SEGMENTS, "triplets"),
        checked=after_check("triplets"),
        reports=of_study(REPORTS, "triplets"),
    output:
        ANALYSED,
    log:
        LOGS / "triplets" / "analyse" / "{shard}" / "{band}.log",
    conda:
        "../../envs/measures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(240),
    params:
        grid=lambda wildcards: TRIPLETS.grid(wildcards.shard),
        settings=TRIPLETS.pick(
            "estimators",
            "bins",
            "binning",
            "null_model",
            "surrogates",
            "shift_surrogates",
            "alpha",
        ),
        seed=SEED,
        code=script_digest("analyse_triplets"),
    script:
        "../scripts/analyse_triplets.py"


rule tabulate_patient:
    input:
        expand(str(ANALYSED), band=TRIPLETS.settings["bands"], allow_missing=True),
    output:
        **PATIENT_TABLES,
    log:
        LOGS / "triplets" / "tabulate" / "{shard}.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(30),
    params:
        patient=lambda wildcards: TRIPLETS.patient(wildcards.shard),
        settings=TRIPLETS.pick("bands", "estimators", "null_model", "alpha", "fixed"),
        code=script_digest("tabulate_patient"),
    script:
        "../scripts/tabulate_patient.py"


rule compare_resections:
    input:
        electrodes=of_all_shards(PATIENT_TABLES["electrodes"], "triplets"),
    output:
        TRIPLETS_OUT / "resection.tsv",
    log:
        LOGS / "triplets" / "compare_resections.log",
    conda:
        "../../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(10),
    params:
        outcomes=verbatim(
            [[patient.subject, patient.outcome] for patient in TRIPLETS.patients.values()]
        ),
        seed=SEED,
        code=script_digest("compare_resections"),
    script:
        "../scripts/compare_resections.py"


rule draw_patient:
    input:
        electrodes=PATIENT_TABLES["electrodes"],
        maps=PATIENT_TABLES["maps"],
    output:
        for_report(PATIENT_FIGURES, "Triplets"),
    log:
        LOGS / "triplets" / "draw" / "{shard}.log",
    conda:
        "../../envs/figures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(10),
    params:
        subject=lambda wildcards: TRIPLETS.patients[wildcards.shard].subject,
        simulated=TRIPLETS.simulated,
        code=script_digest("draw_patient"),
    script:
        "../scripts/draw_patient.py"


rule show_example_patient:
    input:
        expand(PATIENT_FIGURES, shard=TRIPLETS.example),
    output:
        EXAMPLE_FIGURES,
    log:
        LOGS / "triplets" / "show_example_patient.log",
    conda:
        "../../envs/figures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    script:
        "../scripts/copy_figures.py"


rule draw_resections:
    input:
        TRIPLETS_OUT / "resection.tsv",
    output:
        for_report(figure_files(TRIPLETS_OUT / "figures", "figure_5"), "Triplets"),
    log:
        LOGS / "triplets" / "draw_resections.log",
    conda:
        "../../envs/figures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(10),
    params:
        simulated=TRIPLETS.simulated,
        code=script_digest("draw_resections"),
    script:
        "../scripts/draw_resections.py"
