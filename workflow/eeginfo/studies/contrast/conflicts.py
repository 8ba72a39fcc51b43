"""Find contrast settings that are valid one by one, but conflict with each other."""

import math
from collections.abc import Mapping, Sequence

from eeginfo.core.limits import COMPARISONS
from eeginfo.core.names import name_key
from eeginfo.errors import InputError, shorten, suggestion
from eeginfo.measuring.regions import Region
from eeginfo.measuring.selection import ChosenMeasure
from eeginfo.planning import study_plan
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.trials import DEFAULT_RESPONSE, Trials
from eeginfo.studies.contrast.exhibits import PAPER_VARIANTS
from eeginfo.studies.contrast.settings import ContrastSettings


def setting_conflicts(settings: ContrastSettings, regions: Sequence[Region]) -> list[str]:
    return [
        *_name_clashes(settings),
        *_comparison_count_problems(settings),
        *_variant_problems(settings),
        *_region_problems(settings, regions),
        *_core_channel_problems(settings),
        *_primary_problems(settings, regions),
        *_epoch_problems(settings),
        *_robustness_check_problems(settings),
    ]


def trial_problems(
    settings: ContrastSettings, measures: Mapping[str, ChosenMeasure], has_sheet: bool
) -> list[str]:
    """Check that the measures and the recordings suit `trials`, and that its times fit its span.

    Stored trials have a span of their own, so without `span` the baseline, the response and the
    window can be checked only once the files are read.
    """
    trials = settings.trial_settings
    if not trials:
        return [
            f"the measure '{name}' takes the average of trials. Set `contrast.trials`."
            for name, chosen in measures.items()
            if chosen.measure.takes_average
        ]
    if not has_sheet:
        return ["contrast.trials: these recordings have no markers. Name your own in `recordings`."]
    problems = _bridge_problems(trials)
    if not trials.span:
        return problems
    start, stop = trials.span
    try:
        trials.timing(start, stop, slack=0)
    except InputError as error:
        problems += [f"contrast.trials: {problem}" for problem in error.problems]
    if window := settings.trial_window:
        problems += window_problems(window.seconds, start, stop, slack=1e-9)
    return problems


def window_problems(seconds: float, first: float, stop: float, slack: float) -> list[str]:
    """Report a sliding window that is longer than the trials' span by more than `slack`."""
    if seconds <= stop - first + slack:
        return []
    return [
        f"contrast.trials.window: {seconds:g} s is longer than the span, {first:.4g} to "
        f"{stop:.4g} s. Times are in seconds. Shorten the window, or widen `trials.span`."
    ]


def _bridge_problems(trials: Trials) -> list[str]:
    """Report a bridge that leaves nothing of the response, as one in milliseconds does."""
    first, stop = trials.span or (-math.inf, math.inf)
    low, high = trials.response or DEFAULT_RESPONSE
    low = first if low is None else max(low, first)
    high = stop if high is None else min(high, stop)
    if not trials.bridge or not trials.bridge[0] <= low < high <= trials.bridge[1]:
        return []
    return [
        f"contrast.trials.bridge: {trials.bridge[0]:g} to {trials.bridge[1]:g} s would replace "
        f"the whole response, {low:g} to {high:g} s, with a straight line. Times are in seconds."
    ]


def _comparison_count_problems(settings: ContrastSettings) -> list[str]:
    n_conditions = len(settings.conditions)
    n_groups = len(settings.groups or [])
    condition_pairs = math.comb(n_conditions, 2)
    # Each pair of conditions is compared overall and within each group. Each pair of groups is
    # compared in each condition, and in its interaction with each pair of conditions.
    count = condition_pairs * (1 + n_groups)
    count += math.comb(n_groups, 2) * (n_conditions + condition_pairs)
    if count <= COMPARISONS:
        return []
    in_groups = f" in {n_groups} groups" if n_groups else ""
    return [
        f"contrast.conditions: {n_conditions} conditions{in_groups} make {count:,} comparisons, "
        f"past the limit of {COMPARISONS}. List fewer, or give their order as a column in "
        "`contrast.scores`."
    ]


def _core_channel_problems(settings: ContrastSettings) -> list[str]:
    core = settings.core_channels or []
    problems = study_plan.spelling_clashes("contrast.core_channels", core, channel_key)
    if unselected := _unselected_channels(core, settings):
        problems.append(f"contrast.core_channels: {unselected} is not in `contrast.channels`.")
    return problems


def _unselected_channels(channels: Sequence[str], settings: ContrastSettings) -> str:
    """Name the channels that are not in `contrast.channels`, or return an empty text."""
    if not isinstance(settings.channels, list):
        return ""
    chosen = set(map(channel_key, settings.channels))
    return shorten([name for name in channels if channel_key(name) not in chosen])


def _primary_problems(settings: ContrastSettings, regions: Sequence[Region]) -> list[str]:
    known = [*settings.measures, *(region.name for region in regions)]
    return [
        f"contrast.primary: '{name}' is not in `contrast.measures`. {suggestion(name, known)}"
        for name in settings.primary or []
        if name not in known
    ]


def _epoch_problems(settings: ContrastSettings) -> list[str]:
    if settings.takes_all_epochs or settings.min_epochs <= int(settings.epochs):
        return []
    return [
        f"contrast.min_epochs is {settings.min_epochs}, but `epochs` takes only "
        f"{settings.epochs}. Raise `epochs`, or set it to `all`."
    ]


def _robustness_check_problems(settings: ContrastSettings) -> list[str]:
    return [
        f"contrast.checks: `{check}` needs two conditions or two groups to compare."
        for check in settings.checks
        if check in ("sensitivity", "surrogates")
        and len(settings.conditions) < 2
        and not settings.groups
    ]


def _region_problems(settings: ContrastSettings, regions: Sequence[Region]) -> list[str]:
    problems = study_plan.spelling_clashes("contrast.regions", settings.regions, str.lower)
    problems += [
        f"contrast.regions: '{region.name}' is the name of a measure too. Rename the region."
        for region in regions
        if region.name in settings.measures
    ]
    for name, channels in settings.regions.items():
        problems += study_plan.spelling_clashes(f"contrast.regions.{name}", channels, channel_key)
        if unselected := _unselected_channels(channels, settings):
            problems.append(f"contrast.regions.{name}: {unselected} is not in `contrast.channels`.")
    if settings.regions and not regions:
        problems.append(
            "contrast.regions: no chosen measure has a value for each channel. Add one, such as "
            "lz_channels, or declare `PER_CHANNEL = True` in your own."
        )
    return problems


def _name_clashes(settings: ContrastSettings) -> list[str]:
    """Report names that are listed in two spellings, or that are reserved."""
    problems = study_plan.channel_clashes("contrast", settings.channels)
    problems += study_plan.spelling_clashes("contrast.conditions", settings.conditions, name_key)
    problems += study_plan.spelling_clashes("contrast.variants", settings.variants, str.lower)
    for key in ("groups", "covariates", "scores", "predictors"):
        problems += study_plan.spelling_clashes(
            f"contrast.{key}", getattr(settings, key) or [], name_key
        )
    problems += [
        f"contrast.predictors: '{name}' is also in `contrast.covariates`, so its effect would be "
        "adjusted for itself. Keep it in `predictors` if it varies between a subject's recordings, "
        "and otherwise in `covariates`."
        for name in settings.predictors
        if name_key(name) in map(name_key, settings.covariates)
    ]
    if "all" in (settings.groups or []):
        problems.append(
            "contrast.groups: 'all' stands for all groups. Write it 'ALL', or rename it."
        )
    if "both" in settings.conditions:
        problems.append("contrast.conditions: 'both' stands for the two pooled. Use another name.")
    return problems


def _variant_problems(settings: ContrastSettings) -> list[str]:
    variants = settings.variants_in_use
    screening = settings.outliers
    known = {*PAPER_VARIANTS, *variants}
    problems = [
        f"contrast.outliers.variants: there is no variant '{name}'. {suggestion(name, known)}"
        for name in settings.outliers.variants
        if name not in known
    ]
    problems += [
        f"contrast.variants: there is no variant '{name}' to drop. {suggestion(name, known)}"
        for name in settings.variants
        if name not in known and name not in settings.outliers.variants
    ]
    if not variants:
        problems.append("contrast.variants: every variant is dropped. Keep or add one.")
    elif screening.measures and not set(screening.variants) & set(variants):
        problems.append(
            "contrast.outliers.variants names no variant that is in use. Choose from "
            f"{', '.join(variants)}, or set `contrast.outliers.measures: []` to screen nobody."
        )
    return problems
