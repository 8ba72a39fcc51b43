# Each channel's effect, and its map on the scalp.

MAP_FIGURES = figure_files(CONTRAST_FIGURES, *exhibits.map_figure_names(LAYOUT))

if MAP_FIGURES:
    TARGETS += [CONTRAST_OUT / "channel_effects.tsv", *MAP_FIGURES]


rule compare_channels:
    input:
        **VERDICT_INPUTS,
        channels=CONTRAST_OUT / "channel_values.tsv",
    output:
        CONTRAST_OUT / "channel_effects.tsv",
    conda:
        "../../../envs/statistics.yaml"
    resources:
        **needs(memory_mb=2000, minutes=60),
    params:
        layout=LAYOUT,
        verdict_settings=CONTRAST.settings.verdict_settings,
        resampling=CONTRAST.resampling,
    script:
        "../../scripts/contrast/compare_channels.py"


rule draw_maps:
    input:
        effects=CONTRAST_OUT / "channel_effects.tsv",
        reports=shard_paths(REPORTS, "contrast"),
    output:
        positions=CONTRAST_OUT / "positions.tsv",
        figures=for_report(MAP_FIGURES, "Contrast"),
    conda:
        "../../../envs/recordings.yaml"
    resources:
        **needs(minutes=30),
    params:
        layout=LAYOUT,
    script:
        "../../scripts/contrast/draw_maps.py"
