# The acquisition indices of each recording, and whether the sides of each comparison differ in them.

CONFOUNDS = CONTRAST_OUT / "confounds.tsv"
CONFOUND_TESTS = CONTRAST_OUT / "confound_tests.tsv"

TARGETS += [CONFOUNDS, CONFOUND_TESTS]


rule compare_acquisition:
    input:
        **SUBJECTS,
        reports=shard_paths(REPORTS, "contrast"),
        checked=CONTRAST_OUT / "recordings.tsv",
    output:
        confounds=CONFOUNDS,
        tests=CONFOUND_TESTS,
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(minutes=5),
    params:
        layout=LAYOUT,
    script:
        "../../scripts/contrast/compare_acquisition.py"
