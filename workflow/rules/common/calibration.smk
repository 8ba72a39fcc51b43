# The error rate and power of every test. It reads no recording, and only the seed of the config.

from eeginfo.studies import registry

CALIBRATED = WORK / "calibration" / "{simulated_study}.json"
FROM_SIGNALS = WORK / "calibration_of_verdicts" / "{design}.json"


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


# These start from files, and so need the readers.
rule simulate_verdicts:
    input:
        RESET,
    output:
        FROM_SIGNALS,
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
        expand(str(FROM_SIGNALS), design=["groups", "pairs"]),
    output:
        RESULTS / "calibration.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    script:
        "../../scripts/common/tabulate_calibration.py"
