# Paths and functions for the rules of all studies. Each study adds its files to TARGETS, and
# the description of its report section to OUTLINES.

import re

from eeginfo.core.files import folder_name
from eeginfo.core.job_records import RESET_MARKER, RESET_REQUEST
from eeginfo.derivatives.export import VALUE_TABLES
from eeginfo.studies.contrast.robustness.grid import cleaning_name

STUDIES = PLAN.studies
SEED = PLAN.run.seed
TARGETS = []
OUTLINES = {}

RESULTS = PLAN.results
WORK = RESULTS / "work"

# The inputs of each rule that has no other, so that in the fallback a reset reruns every job.
RESET = [RESULTS / RESET_MARKER, RESULTS / RESET_REQUEST] if IN_FALLBACK else []

VERIFIED = WORK / "verified" / "{shard}.json"
SEGMENTS = WORK / "{study}" / "segments" / "{shard}.npz"
REPORTS = WORK / "{study}" / "reports" / "{shard}.json"
CLEANINGS = WORK / "{study}" / "cleanings" / "{shard}.json"
CHECKED = RESULTS / "{study}" / "recordings.tsv"
SKIPPED = RESULTS / "{study}" / "skipped.tsv"
DROPPED_REPORTS = WORK / "{study}" / "dropped.json"


def one_of(names):
    """Return a wildcard constraint that matches exactly these names."""
    return "|".join(map(re.escape, names))


def needs(minutes, memory_mb=1000):
    """Return a job's memory and run time as resources, which double with each retry."""
    return {
        "mem_mb": lambda wildcards, attempt: memory_mb * 2 ** (attempt - 1),
        "runtime": lambda wildcards, attempt: minutes * 2 ** (attempt - 1),
    }


def verbatim(value):
    """Wrap a param, so that Snakemake does not take braces in the user's text for wildcards."""
    return lambda wildcards: value


def study_path(pattern, study):
    """Fill in a path's {study}, and keep its other wildcards."""
    return expand(str(pattern), study=study, allow_missing=True)[0]


def shard_paths(pattern, study, **wildcards):
    """Expand a path over all shards of a study, and over any further wildcards."""
    return expand(str(pattern), study=study, shard=STUDIES[study].shards, **wildcards)


def after_check(study):
    """Return an input that makes a job wait for `check_recordings`, without rerunning after it."""
    checked = study_path(CHECKED, study)
    return checked if IN_FALLBACK else ancient(checked)


def figure_files(folder, *names):
    return [str(folder / f"{name}.{suffix}") for name in names for suffix in ("pdf", "png")]


def for_report(files, category):
    """Mark PNG figures and TSV tables for Snakemake's own --report."""
    shown = (".png", ".tsv")
    return [report(file, category=category) if file.endswith(shown) else file for file in files]


def recording_inputs(name, shard):
    """Return the inputs of a job that reads a shard's recordings.

    The user's files are ancient, since the param `reads` tracks them by content and not by date.
    """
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


def cleaning_inputs(study, shard):
    """Return a shard's fitted cleanings as a list, which is empty if the study does not clean."""
    cleans = STUDIES[study].preparation.cleaning
    return expand(str(CLEANINGS), study=study, shard=shard) if cleans else []


def reanalysis_inputs(wildcards):
    """Return the reports and cleanings for a reanalysis: the main ones, or its own cleaning's."""
    point = POINTS.get(wildcards.task)
    way = cleaning_name(point.cleaning) if point else None
    if way in OTHER_CLEANINGS:
        (folder,) = expand(str(CLEANED_OTHERWISE), way=way, shard=wildcards.shard)
        return {
            "reports": Path(folder, "reports.json"),
            "cleanings": [Path(folder, "cleanings.json")],
        }
    (reports,) = expand(str(REPORTS), study="contrast", shard=wildcards.shard)
    return {"reports": reports, "cleanings": cleaning_inputs("contrast", wildcards.shard)}


def batch_env(wildcards):
    """Return the conda file that a batch of measures shares."""
    return CONTRAST.measure_env(CONTRAST.batches[wildcards.batch][0].name)


def reanalysed_values(task):
    """Return every shard's values for these reanalyses, from all conda environments."""
    in_common_env = shard_paths(REANALYSED, "contrast", task=task)
    return in_common_env + shard_paths(REANALYSED_APART, "contrast", task=task, batch=APART)


def comparison_tables(name):
    """Return the table for the main comparison and, if there are several, the table for all."""
    tables = [CONTRAST_OUT / f"{name}.tsv"]
    if len(COMPARISONS) > 1:
        tables.append(CONTRAST_OUT / "by_comparison" / f"{name}.tsv")
    return tables


def check_files(name):
    """Return an input function for a check's files, which fails if the design rules it out."""

    def files(wildcards):
        if name not in CHECKS:
            raise WorkflowError(f"`{name}` needs two conditions or two groups to compare.")
        return CHECKS[name]

    return files


def subject_figures(study, kind):
    folder = RESULTS / study / "figures" / kind
    return [str(folder / f"{folder_name(subject)}.png") for subject in STUDIES[study].subjects]


def value_tables(study):
    """Return the tables of a study's values that the derivative copies."""
    folders = STUDIES[study].patients if study == "triplets" else [""]
    return [
        RESULTS / study / folder / f"{table}.tsv"
        for folder in folders
        for table in VALUE_TABLES[study]
    ]


def recording_notes(study):
    """Return the inputs from which every study's warnings start."""
    return {
        "reports": shard_paths(REPORTS, study),
        "kept": study_path(CHECKED, study),
        "dropped": study_path(DROPPED_REPORTS, study),
    }


def warning_files(study):
    return {"text": RESULTS / study / "warnings.txt", "records": RESULTS / study / "warnings.json"}


wildcard_constraints:
    study=one_of(STUDIES),
    shard="[^/]+",
