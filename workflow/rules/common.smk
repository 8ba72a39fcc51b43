# Every path of the workflow, and the list of targets.

from eeginfo.contrast import exhibits
from eeginfo.measuring.catalogue import NAME_PATTERN
from eeginfo.planning.fingerprints import script_digest

CONTRAST = PLAN.contrast
SEED = PLAN.settings["seed"]

RESULTS = PLAN.results
LOGS = RESULTS / "logs"
OUT = RESULTS / "contrast"
WORK = RESULTS / "work"
FIGURES = OUT / "figures"

VERIFIED = WORK / "verified" / "{shard}.json"
SEGMENTS = WORK / "segments" / "{shard}.npz"
REPORTS = WORK / "reports" / "{shard}.json"
ASSESSED = WORK / "quality" / "{shard}.json"
MEASURED = WORK / "measures" / "{measure}" / "{shard}.json"

# The statistics and tables exist once without the excluded subjects and once with them.
EVERYONE = "contrast/all_subjects"
COHORTS = ["contrast", EVERYONE]
COHORT = RESULTS / "{cohort}"
TABLES = [
    COHORT / "tables" / f"{name}.{suffix}"
    for name in exhibits.table_names(list(CONTRAST.variants))
    for suffix in ("tsv", "tex")
]
SCATTER_VARIANTS = {exhibits.scatter_name(variant): variant for variant in CONTRAST.variants}


wildcard_constraints:
    shard="shard[01]*",
    measure=NAME_PATTERN,
    cohort="|".join(COHORTS),
    figure="|".join(SCATTER_VARIANTS),


def of_all_shards(pattern, **wildcards):
    return expand(str(pattern), shard=CONTRAST.shards, **wildcards)


def figure_files(*names):
    return [FIGURES / f"{name}.{suffix}" for name in names for suffix in ("pdf", "png")]


def recordings_of_shard(wildcards):
    verified = expand(str(VERIFIED), shard=wildcards.shard)
    from_physionet = CONTRAST.origin in ("download", "folder")
    return CONTRAST.input_files(wildcards.shard) + (verified if from_physionet else [])


def contrast_targets():
    return [
        *expand(list(map(str, TABLES)), cohort=COHORTS),
        *figure_files("figure_1", "figure_s1", "figure_s2", *SCATTER_VARIANTS, "figure_spectra"),
        *(OUT / name for name in ("measures.tsv", "quality.tsv", "outliers.tsv", "warnings.txt")),
        *(
            RESULTS / cohort / f"{name}.tsv"
            for cohort in COHORTS
            for name in ("differences", "summary", "effects", "wilcoxon", "kendall")
        ),
        *(OUT / name for name in ("recordings.tsv", "spectra.tsv", "outlier_scores.tsv")),
        *(
            RESULTS / "simulated" / name
            for name in ("truth.tsv", "recordings.tsv")
            if CONTRAST.origin == "simulated"
        ),
    ]
