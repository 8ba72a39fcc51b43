# Analyses of event-related trials: averages, a random-onset control, and measures over time.

from eeginfo.measuring.call import AVERAGE
from eeginfo.studies.contrast.plan import COMMON_BATCH

WINDOW = CONTRAST.settings.trial_window
AVERAGED = WORK / "contrast" / "averages" / "{shard}.npz"
AT_RANDOM = WORK / "contrast" / "random_onsets" / "{shard}.json"
OVER_TIME = WORK / "contrast" / "over_time" / "{batch}" / "{shard}.json"
RESPONSES = {name: CONTRAST_OUT / f"{name}.tsv" for name in ("averages", "random_onsets")}
TIME_TABLES = {name: CONTRAST_OUT / f"{name}.tsv" for name in ("trial_courses", "time_effects")}
# The measures for the random-onset control: nonlinear ones of the average, which noise biases.
# That job rereads the recordings, so it cannot run a measure with an environment of its own.
BIASED_BY_NOISE = [
    call
    for call in CONTRAST.batches.get(COMMON_BATCH, [])
    if call.combine == AVERAGE and not call.is_linear and call.name in CONTRAST.reported
]

TARGETS += [*RESPONSES.values(), *figure_files(CONTRAST_FIGURES, "figure_responses")]
if WINDOW:
    TARGETS += [*TIME_TABLES.values(), *figure_files(CONTRAST_FIGURES, "figure_trial_courses")]


rule average_trials:
    input:
        segments=study_path(SEGMENTS, "contrast"),
        reports=study_path(REPORTS, "contrast"),
        cleanings=lambda wildcards: cleaning_inputs("contrast", wildcards.shard),
        checked=after_check("contrast"),
    output:
        averages=AVERAGED,
        random=AT_RANDOM,
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(memory_mb=2000, minutes=60),
    params:
        sources=lambda wildcards: CONTRAST.shards[wildcards.shard],
        preparation=CONTRAST.preparation,
        calls=verbatim(BIASED_BY_NOISE),
        seed=SEED,
    script:
        "../../scripts/contrast/average_trials.py"


rule collect_responses:
    input:
        **SUBJECTS,
        averages=shard_paths(AVERAGED, "contrast"),
        random=shard_paths(AT_RANDOM, "contrast"),
        reports=shard_paths(REPORTS, "contrast"),
        measures=CONTRAST_OUT / "measures.tsv",
    output:
        **RESPONSES,
        figures=for_report(figure_files(CONTRAST_FIGURES, "figure_responses"), "Contrast"),
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(memory_mb=2000, minutes=20),
    params:
        layout=LAYOUT,
    script:
        "../../scripts/contrast/collect_responses.py"


if WINDOW:

    rule measure_over_time:
        input:
            segments=study_path(SEGMENTS, "contrast"),
            checked=after_check("contrast"),
        output:
            OVER_TIME,
        conda:
            batch_env
        resources:
            **needs(memory_mb=1500, minutes=480),
        params:
            calls=lambda wildcards: CONTRAST.reported_calls(wildcards.batch),
            window=[WINDOW.seconds, WINDOW.step, (CONTRAST.preparation.trials.span or [0])[0]],
        script:
            "../../scripts/contrast/measure_over_time.py"

    rule compare_over_time:
        input:
            **SUBJECTS,
            measured=shard_paths(OVER_TIME, "contrast", batch=REPORTED_BATCHES),
            recordings=CONTRAST_OUT / "recordings.tsv",
            epochs=CONTRAST_OUT / "epochs.tsv",
            decided=CONTRAST_OUT / "decided.tsv",
            confounds=CONTRAST_OUT / "confounds.tsv",
            reports=shard_paths(REPORTS, "contrast"),
        output:
            **TIME_TABLES,
        conda:
            "../../../envs/statistics.yaml"
        resources:
            **needs(memory_mb=2000, minutes=60),
        params:
            layout=LAYOUT,
            order=SEGMENT_ORDER | {"measure": LAYOUT.measures},
            verdict_settings=CONTRAST.settings.verdict_settings,
            resampling=CONTRAST.resampling,
            seconds=WINDOW.seconds,
        script:
            "../../scripts/contrast/compare_over_time.py"

    rule draw_trial_courses:
        input:
            **SUBJECTS,
            **TIME_TABLES,
        output:
            for_report(figure_files(CONTRAST_FIGURES, "figure_trial_courses"), "Contrast"),
        conda:
            "../../../envs/recordings.yaml"
        resources:
            **needs(minutes=10),
        params:
            layout=LAYOUT,
        script:
            "../../scripts/contrast/draw_trial_courses.py"
