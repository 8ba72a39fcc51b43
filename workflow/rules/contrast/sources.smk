# The contrast's built-in cohorts, which need no sheet: a simulation, and PhysioNet's data set.

CONTRAST_SIMULATED = RESULTS / "simulated" / "contrast"

if CONTRAST.simulated:
    TARGETS += [CONTRAST_SIMULATED / "recordings.tsv", CONTRAST_SIMULATED / "truth.tsv"]

    rule simulate_contrast:
        input:
            RESET,
        output:
            edf=[source.path for source in CONTRAST.cohort],
            sheet=CONTRAST_SIMULATED / "recordings.tsv",
        conda:
            "../../../envs/recordings.yaml"
        resources:
            **needs(minutes=30),
        params:
            cohort=[[source.subject, source.condition] for source in CONTRAST.cohort],
            seconds=CONTRAST.simulation.seconds,
            seed=SEED,
        script:
            "../../scripts/contrast/simulate_contrast.py"

    rule simulated_truth:
        input:
            RESET,
        output:
            CONTRAST_SIMULATED / "truth.tsv",
        conda:
            "../../../envs/statistics.yaml"
        resources:
            **needs(minutes=30),
        params:
            cohort=[[source.subject, source.condition] for source in CONTRAST.cohort],
            seed=SEED,
        script:
            "../../scripts/contrast/simulated_truth.py"


# The downloaded files are not declared as outputs, since Snakemake would delete them all if the
# job failed.
rule fetch_physionet:
    input:
        RESET,
    output:
        VERIFIED,
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(minutes=60),
    params:
        keeps=lambda wildcards: CONTRAST.paths(wildcards.shard),
        url=verbatim(CONTRAST.physionet.url if CONTRAST.origin == "download" else None),
        checksums=verbatim(CONTRAST.physionet.checksums),
    script:
        "../../scripts/contrast/fetch_physionet.py"
