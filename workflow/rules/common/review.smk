# The pages on which the user sees the cleaning. They wait for no check of the cohort, since bad
# recordings are the ones to look at.

from eeginfo.report.review import files as review_files
from eeginfo.report.review.outline import outline_of

REVIEW = RESULTS / review_files.INDEX
REVIEW_ENTRIES = WORK / "{study}" / "review" / "{shard}.json"

# The report links to the review, so it waits for it.
TARGETS.append(REVIEW)


rule review:
    input:
        REVIEW,


# The pages are named after no wildcard, so `keeps` tracks them.
rule draw_review:
    input:
        recordings=lambda wildcards: recording_inputs(wildcards.study, wildcards.shard),
        cleanings=lambda wildcards: cleaning_inputs(wildcards.study, wildcards.shard),
        reports=REPORTS,
    output:
        REVIEW_ENTRIES,
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(memory_mb=2000, minutes=30),
    params:
        sources=lambda wildcards: STUDIES[wildcards.study].shards[wildcards.shard],
        reads=lambda wildcards: STUDIES[wildcards.study].files[wildcards.shard],
        preparation=lambda wildcards: STUDIES[wildcards.study].preparation,
        results=verbatim(str(RESULTS)),
        keeps=lambda wildcards: review_files.page_files(
            RESULTS, wildcards.study, STUDIES[wildcards.study].shards[wildcards.shard]
        ),
    script:
        "../../scripts/common/draw_review.py"


rule write_review:
    input:
        **{f"{name}_reports": shard_paths(REPORTS, name) for name in STUDIES},
        entries=[path for name in STUDIES for path in shard_paths(REVIEW_ENTRIES, name)],
    output:
        REVIEW,
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(minutes=10),
    params:
        outlines=verbatim(
            {name: outline_of(study, PLAN.run.sheet_encoding) for name, study in STUDIES.items()}
        ),
        reads=verbatim(review_files.template_files()),
    script:
        "../../scripts/common/write_review.py"
