# The differences between each patient's states.

STATE_TABLES = {name: str(PATIENT / f"{name}.tsv") for name in ("file_values", "differences")}
STATE_FIGURES = figure_files(PATIENT / "figures", "states")

TARGETS += expand([*STATE_TABLES.values(), *STATE_FIGURES], shard=TRIPLETS.patients)


rule compare_states:
    input:
        analysed=ANALYSED_BANDS,
        reports=study_path(REPORTS, "triplets"),
    output:
        **STATE_TABLES,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(memory_mb=2000, minutes=30),
    params:
        files=lambda wildcards: TRIPLETS.state_files[wildcards.shard],
        channels=lambda wildcards: TRIPLETS.channels(wildcards.shard),
        states=verbatim(STATES),
        bands=TRIPLETS.settings.bands,
        bands_with_mains=TRIPLETS.settings.bands_with_mains,
        estimators=TRIPLETS.settings.analysis.estimators,
        seed=SEED,
    script:
        "../../scripts/triplets/compare_states.py"


rule draw_states:
    input:
        **STATE_TABLES,
        electrodes=PATIENT_TABLES["electrodes"],
    output:
        for_report(STATE_FIGURES, "Triplets"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=10),
    params:
        subject=lambda wildcards: TRIPLETS.patients[wildcards.shard].subject,
    script:
        "../../scripts/triplets/draw_states.py"
