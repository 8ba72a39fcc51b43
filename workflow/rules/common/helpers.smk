# What the rules of all studies share. Each study adds to the two collections below.

import re

from eeginfo.studies.contrast.robustness.grid import cleaning_name
from eeginfo.core.files import folder_name
from eeginfo.core.job_records import RESET_MARKER

STUDIES = PLAN.studies
SEED = PLAN.run.seed
TARGETS = []
OUTLINES = {}

RESULTS = PLAN.results
WORK = RESULTS / "work"

# The input of each rule that has no other, so that in the fallback a reset reruns every job.
RESET = [RESULTS / RESET_MARKER] if IN_FALLBACK else []

VERIFIED = WORK / "verified" / "{shard}.json"
SEGMENTS = WORK / "{study}" / "segments" / "{shard}.npz"
REPORTS = WORK / "{study}" / "reports" / "{shard}.json"
CLEANINGS = WORK / "{study}" / "cleanings" / "{shard}.json"
CHECKED = RESULTS / "{study}" / "recordings.tsv"
SKIPPED = RESULTS / "{study}" / "skipped.tsv"
DROPPED_REPORTS = WORK / "{study}" / "dropped.json"


def one_of(names):
    return "|".join(map(re.escape, names))


def needs(minutes, memory_mb=1000):
    """A job's resources, which double with each retry."""
    return {
        "mem_mb": lambda wildcards, attempt: memory_mb * 2 ** (attempt - 1),
        "runtime": lambda wildcards, attempt: minutes * 2 ** (attempt - 1),
    }


def verbatim(value):
    """A param that holds the user's text, in which Snakemake would take braces for wildcards."""
    return lambda wildcards: value


def of_study(pattern, study):
    return expand(str(pattern), study=study, allow_missing=True)[0]


def of_all_shards(pattern, study, **wildcards):
    return expand(str(pattern), study=study, shard=STUDIES[study].shards, **wildcards)


def after_check(study):
    """Makes a shard's job wait for the check of all recordings, but not rerun after each one."""
    checked = of_study(CHECKED, study)
    return checked if IN_FALLBACK else ancient(checked)


def figure_files(folder, *names):
    return [str(folder / f"{name}.{suffix}") for name in names for suffix in ("pdf", "png")]


def for_report(files, category):
    """Marks PNG figures and TSV tables for Snakemake's own --report."""
    shown = (".png", ".tsv")
    return [report(file, category=category) if file.endswith(shown) else file for file in files]


def recordings_of(name, shard):
    """The user's files count by their content, through `reads`, and not by their dates."""
    study = STUDIES[name]
    if study.origin in ("download", "folder"):
        return expand(str(VERIFIED), shard=shard)
    files = study.files[shard]
    if study.simulated:
        return files
    if IN_FALLBACK:  # where Snakemake would fail the job for a recording dated in the future
        return RESET
    # Snakemake would take braces for wildcards.
    return ancient([file for file in files if "{" not in file and "}" not in file])


def cleanings_of(study, shard):
    """Empty for a study that does not clean."""
    cleans = STUDIES[study].preparation.cleaning
    return expand(str(CLEANINGS), study=study, shard=shard) if cleans else []


def epochs_of_task(wildcards):
    """Where a check of the contrast finds its epochs and its cleaning."""
    point = POINTS.get(wildcards.task)
    if point and (way := cleaning_name(point.cleaning)) in OTHER_CLEANINGS:
        (folder,) = expand(str(CLEANED_OTHERWISE), way=way, shard=wildcards.shard)
        return {
            "reports": Path(folder, "reports.json"),
            "cleanings": [Path(folder, "cleanings.json")],
        }
    (reports,) = expand(str(REPORTS), study="contrast", shard=wildcards.shard)
    return {"reports": reports, "cleanings": cleanings_of("contrast", wildcards.shard)}


def env_of_batch(wildcards):
    return CONTRAST.measure_env(CONTRAST.batches[wildcards.batch][0].name)


def reanalysed_in(task):
    own = of_all_shards(REANALYSED, "contrast", task=task)
    return own + of_all_shards(REANALYSED_APART, "contrast", task=task, batch=APART)


def for_comparisons(name):
    """A table of the main comparison, and one of all where there are more."""
    folders = [CONTRAST_OUT, CONTRAST_OUT / "by_comparison"]
    return [folder / f"{name}.tsv" for folder in folders[: 2 if len(COMPARISONS) > 1 else 1]]


def check_files(name):
    def files(wildcards):
        if name not in CHECKS:
            raise WorkflowError(f"`{name}` needs two conditions or two groups to compare.")
        return CHECKS[name]

    return files


def subject_figures(study, kind):
    folder = RESULTS / study / "figures" / kind
    return [str(folder / f"{folder_name(subject)}.png") for subject in STUDIES[study].subjects]


def recording_notes(study):
    """The inputs from which every study's warnings start."""
    return {
        "reports": of_all_shards(REPORTS, study),
        "kept": of_study(CHECKED, study),
        "dropped": of_study(DROPPED_REPORTS, study),
    }


def warning_files(study):
    return {"text": RESULTS / study / "warnings.txt", "records": RESULTS / study / "warnings.json"}


wildcard_constraints:
    study=one_of(STUDIES),
    shard="[^/]+",
