# Simulate the false-positive rate and the power of every test. Of the config, only the seed counts.

from eeginfo.studies import registry

CALIBRATED = WORK / "calibration" / "{simulated_study}.json"
CALIBRATED_VERDICTS = WORK / "calibration_of_verdicts" / "{design}.json"


rule calibration:
    input:
        RESULTS / "calibration.tsv",


rule simulate_calibration:
    input:
        RESET,
    output:
        CALIBRATED,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=60),
    params:
        scenarios=lambda wildcards: registry.STUDIES[wildcards.simulated_study].simulations,
        seed=SEED,
    script:
        "../../scripts/common/simulate_calibration.py"


# These simulations start from recordings, and so need the environment with the readers.
rule simulate_verdicts:
    input:
        RESET,
    output:
        CALIBRATED_VERDICTS,
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(memory_mb=2000, minutes=120),
    params:
        seed=SEED,
    script:
        "../../scripts/common/simulate_verdicts.py"


rule tabulate_calibration:
    input:
        expand(str(CALIBRATED), simulated_study=registry.STUDIES),
        expand(
            str(CALIBRATED_VERDICTS),
            design=["groups", "pairs", "trials", "others", "networks", "predictors"],
        ),
    output:
        RESULTS / "calibration.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    script:
        "../../scripts/common/tabulate_calibration.py"
