# The target `derivatives`: the cleaned epochs and the values of all studies, as a BIDS derivative.

from eeginfo.derivatives.plan import plan_export

DERIVATIVES = RESULTS / "derivatives"


# Only the job knows which recordings have epochs, so those files are not among its outputs.
rule derivatives:
    input:
        **{f"{study}_segments": shard_paths(SEGMENTS, study) for study in STUDIES},
        **{f"{study}_reports": shard_paths(REPORTS, study) for study in STUDIES},
        **{f"{study}_checked": study_path(CHECKED, study) for study in STUDIES},
        **{f"{study}_dropped": study_path(DROPPED_REPORTS, study) for study in STUDIES},
        tables=sorted({table for study in STUDIES for table in value_tables(study)}),
        outliers=[RESULTS / "contrast" / "outliers.tsv"] if "contrast" in STUDIES else [],
    output:
        DERIVATIVES / "dataset_description.json",
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(memory_mb=4000, minutes=240),
    params:
        exports=lambda wildcards: [plan_export(study, SEED) for study in STUDIES.values()],
        reads=lambda wildcards: [
            file for study in STUDIES.values() for files in study.files.values() for file in files
        ],
    script:
        "../../scripts/common/write_derivatives.py"
