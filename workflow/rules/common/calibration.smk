# The error rate and power of every test. It reads no recording, and only the seed of the config.

from eeginfo.command import plan

CALIBRATED = WORK / "calibration" / "{family}.json"


rule calibration:
    input:
        RESULTS / "calibration.tsv",


rule simulate_calibration:
    output:
        CALIBRATED,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=60),
    params:
        seed=SEED,
    script:
        "../../scripts/common/simulate_calibration.py"


rule tabulate_calibration:
    input:
        expand(str(CALIBRATED), family=plan.STUDIES),
    output:
        RESULTS / "calibration.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    script:
        "../../scripts/common/tabulate_calibration.py"
