# The triplets study. A shard is one patient.

TRIPLETS = STUDIES["triplets"]
TRIPLETS_OUT = RESULTS / "triplets"
TRIPLETS_SIMULATED = RESULTS / "simulated" / "triplets"
STATES = TRIPLETS.settings.states
# One file for each state, or for each state and within it each band.
ANALYSED = [
    str(WORK / "triplets" / "ii" / "{shard}" / (f"state{n}" if state else "") / "{band}.npz")
    for n, state in enumerate(STATES)
]
ANALYSED_BANDS = expand(ANALYSED, band=TRIPLETS.settings.bands, allow_missing=True)
NO_SHARD = "(?!)"  # matches nothing, whereas an empty constraint matches everything
PATIENT = TRIPLETS_OUT / "{shard}"
PATIENT_TABLES = {
    name: str(PATIENT / f"{name}.tsv")
    for name in ("ii", "electrodes", "pairs", "significance", "maps")
}
PATIENT_FIGURE_NAMES = ["contacts", *(f"figure_{number}" for number in (1, 2, 3, 4, 6))]
PATIENT_FIGURES, EXAMPLE_FIGURES, RESECTION_FIGURES = [], [], []
for state_folder in TRIPLETS.outline.figure_folders.values():
    PATIENT_FIGURES += figure_files(PATIENT / state_folder, *PATIENT_FIGURE_NAMES)
    EXAMPLE_FIGURES += figure_files(TRIPLETS_OUT / state_folder, *PATIENT_FIGURE_NAMES)
    RESECTION_FIGURES += figure_files(TRIPLETS_OUT / state_folder, "figure_5")

TARGETS += expand([*PATIENT_TABLES.values(), *PATIENT_FIGURES], shard=TRIPLETS.patients)
TARGETS += [TRIPLETS_OUT / "resection.tsv", *EXAMPLE_FIGURES, *RESECTION_FIGURES]
OUTLINES["triplets"] = TRIPLETS.outline

if TRIPLETS.simulated:
    TARGETS += [TRIPLETS_SIMULATED / "recordings.tsv", TRIPLETS_SIMULATED / "electrodes.tsv"]

    rule simulate_triplets:
        input:
            RESET,
        output:
            edf=[source.path for source in TRIPLETS.cohort],
            sheet=TRIPLETS_SIMULATED / "recordings.tsv",
            electrodes=TRIPLETS_SIMULATED / "electrodes.tsv",
        conda:
            "../../../envs/recordings.yaml"
        resources:
            **needs(minutes=10),
        params:
            seed=SEED,
        script:
            "../../scripts/triplets/simulate_triplets.py"


# A small grid gets one job for all its bands.
rule analyse_triplets:
    input:
        segments=study_path(SEGMENTS, "triplets"),
        checked=after_check("triplets"),
        reports=study_path(REPORTS, "triplets"),
    output:
        ANALYSED_BANDS,
    wildcard_constraints:
        shard=one_of(TRIPLETS.shards_by_size(small=True)) or NO_SHARD,
    conda:
        "../../../envs/measures.yaml"
    resources:
        **needs(memory_mb=2000, minutes=240),
    params:
        grid=lambda wildcards: TRIPLETS.grid(wildcards.shard),
        channels=lambda wildcards: TRIPLETS.channels(wildcards.shard),
        labels=lambda wildcards: TRIPLETS.labels(wildcards.shard),
        bands=TRIPLETS.settings.bands,
        analysis=TRIPLETS.settings.analysis,
        seed=SEED,
    script:
        "../../scripts/triplets/analyse_triplets.py"


# A larger grid gets one job for each band.
rule analyse_triplets_band:
    input:
        segments=study_path(SEGMENTS, "triplets"),
        checked=after_check("triplets"),
        reports=study_path(REPORTS, "triplets"),
    output:
        ANALYSED,
    wildcard_constraints:
        shard=one_of(TRIPLETS.shards_by_size(small=False)) or NO_SHARD,
    conda:
        "../../../envs/measures.yaml"
    resources:
        **needs(memory_mb=2000, minutes=240),
    params:
        grid=lambda wildcards: TRIPLETS.grid(wildcards.shard),
        channels=lambda wildcards: TRIPLETS.channels(wildcards.shard),
        labels=lambda wildcards: TRIPLETS.labels(wildcards.shard),
        bands=lambda wildcards: [wildcards.band],
        analysis=TRIPLETS.settings.analysis,
        seed=SEED,
    script:
        "../../scripts/triplets/analyse_triplets.py"


rule tabulate_patient:
    input:
        ANALYSED_BANDS,
    output:
        **PATIENT_TABLES,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(memory_mb=2000, minutes=30),
    params:
        patient=lambda wildcards: TRIPLETS.patients[wildcards.shard],
        bands=TRIPLETS.settings.bands,
        analysis=TRIPLETS.settings.analysis,
        fixed=verbatim(TRIPLETS.settings.fixed),
        states=verbatim(STATES),
    script:
        "../../scripts/triplets/tabulate_patient.py"


rule compare_resections:
    input:
        electrodes=expand(PATIENT_TABLES["electrodes"], shard=TRIPLETS.patients),
    output:
        TRIPLETS_OUT / "resection.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=10),
    params:
        patients=list(TRIPLETS.patients.values()),
        states=verbatim(STATES),
        seed=SEED,
    script:
        "../../scripts/triplets/compare_resections.py"


rule draw_patient:
    input:
        electrodes=PATIENT_TABLES["electrodes"],
        maps=PATIENT_TABLES["maps"],
    output:
        for_report(PATIENT_FIGURES, "Triplets"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(memory_mb=2000, minutes=10),
    params:
        subject=lambda wildcards: TRIPLETS.patients[wildcards.shard].subject,
        states=verbatim(STATES),
        simulated=TRIPLETS.simulated,
    script:
        "../../scripts/triplets/draw_patient.py"


rule show_example_patient:
    input:
        expand(PATIENT_FIGURES, shard=TRIPLETS.example),
    output:
        EXAMPLE_FIGURES,
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=5),
    script:
        "../../scripts/common/copy_figures.py"


rule draw_resections:
    input:
        TRIPLETS_OUT / "resection.tsv",
    output:
        for_report(RESECTION_FIGURES, "Triplets"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=10),
    params:
        states=verbatim(STATES),
        simulated=TRIPLETS.simulated,
    script:
        "../../scripts/triplets/draw_resections.py"


rule triplets_warnings:
    input:
        **recording_notes("triplets"),
        significance=expand(PATIENT_TABLES["significance"], shard=TRIPLETS.patients),
    output:
        **warning_files("triplets"),
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        subjects=verbatim(list(TRIPLETS.outline.folders)),
    script:
        "../../scripts/triplets/triplets_warnings.py"


if TRIPLETS.settings.compares_states:

    include: "states.smk"
