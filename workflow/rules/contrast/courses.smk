# Time courses: compute each measure in sliding windows over whole files, and correlate it with any
# external signals.

import os
from dataclasses import replace

COURSE = CONTRAST.settings.course
SLIDING_WINDOWS = WORK / "contrast" / "sliding" / "{shard}.npz"
COURSE_VALUES = WORK / "contrast" / "courses" / "{batch}" / "{shard}.json"
COURSE_FIGURES = subject_figures("contrast", "time_courses")
SIGNAL_SHEET = [os.path.expanduser(COURSE.beside)] if COURSE.beside else []
SIGNAL_TABLES = {name: CONTRAST_OUT / f"signal_{name}.tsv" for name in ("correlations", "effects")}
SIGNAL_FIGURE = figure_files(CONTRAST_FIGURES, "figure_signals")

TARGETS += [CONTRAST_OUT / "time_courses.tsv", *COURSE_FIGURES]
if COURSE.beside:
    TARGETS += [*SIGNAL_TABLES.values(), *SIGNAL_FIGURE]


rule slide_windows:
    input:
        recordings=lambda wildcards: recording_inputs("contrast", wildcards.shard),
        cleanings=lambda wildcards: cleaning_inputs("contrast", wildcards.shard),
        checked=after_check("contrast"),
    output:
        segments=SLIDING_WINDOWS,
        reports=SLIDING_REPORTS,
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(memory_mb=2000, minutes=120),
    params:
        sources=lambda wildcards: CONTRAST.shards[wildcards.shard],
        reads=lambda wildcards: CONTRAST.files[wildcards.shard],
        preparation=CONTRAST.preparation,
        course=replace(COURSE, beside=None),
    script:
        "../../scripts/contrast/slide_windows.py"


rule measure_course:
    input:
        SLIDING_WINDOWS,
    output:
        COURSE_VALUES,
    conda:
        batch_env
    resources:
        **needs(memory_mb=1500, minutes=240),
    params:
        calls=lambda wildcards: CONTRAST.reported_calls(wildcards.batch),
    script:
        "../../scripts/contrast/measure_course.py"


rule collect_courses:
    input:
        measured=shard_paths(COURSE_VALUES, "contrast", batch=REPORTED_BATCHES),
        reports=shard_paths(SLIDING_REPORTS, "contrast"),
    output:
        CONTRAST_OUT / "time_courses.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(memory_mb=2000, minutes=10),
    params:
        seconds=COURSE.seconds,
        layout=LAYOUT.without_regions,
    script:
        "../../scripts/contrast/collect_courses.py"


rule draw_courses:
    input:
        courses=CONTRAST_OUT / "time_courses.tsv",
        epochs=CONTRAST_OUT / "epochs.tsv",
        recordings=CONTRAST_OUT / "recordings.tsv",
    output:
        COURSE_FIGURES,
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(memory_mb=2000, minutes=60),
    params:
        subjects=verbatim(CONTRAST.subjects),
        reads=verbatim(SIGNAL_SHEET),
        code_page=PLAN.run.sheet_encoding,
        layout=LAYOUT.without_regions,
    script:
        "../../scripts/contrast/draw_courses.py"


if COURSE.beside:

    rule correlate_signals:
        input:
            **SUBJECTS,
            courses=CONTRAST_OUT / "time_courses.tsv",
        output:
            **SIGNAL_TABLES,
        conda:
            "../../../envs/statistics.yaml"
        resources:
            **needs(memory_mb=2000, minutes=30),
        params:
            reads=verbatim(SIGNAL_SHEET),
            code_page=PLAN.run.sheet_encoding,
            seconds=COURSE.seconds,
            layout=LAYOUT.without_regions,
            resampling=CONTRAST.resampling,
        script:
            "../../scripts/contrast/correlate_signals.py"

    rule draw_signals:
        input:
            **SIGNAL_TABLES,
        output:
            for_report(SIGNAL_FIGURE, "Contrast"),
        conda:
            "../../../envs/figures.yaml"
        resources:
            **needs(minutes=10),
        params:
            layout=LAYOUT.without_regions,
        script:
            "../../scripts/contrast/draw_signals.py"
