# The contrast study: which measure best separates states or groups.

CONTRAST = STUDIES["contrast"]
CONTRAST_OUT = RESULTS / "contrast"
SLIDING_REPORTS = WORK / "contrast" / "sliding" / "{shard}.json"


include: "measures.smk"
include: "sources.smk"
include: "statistics.smk"
include: "confounds.smk"
include: "verdicts.smk"
include: "exhibits.smk"
include: "maps.smk"
include: "checks.smk"


if CONTRAST.settings.predictors:

    include: "predictors.smk"


if CONTRAST.settings.course:

    include: "courses.smk"


if CONTRAST.preparation.trials:

    include: "trials.smk"
