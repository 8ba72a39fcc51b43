"""Choose the settings that suit the recordings, each with its reason."""

import math
from collections.abc import Mapping, Sequence
from statistics import median

from eeginfo.cli.init import channel_settings as channels
from eeginfo.cli.init.event_related import EventStudy, trial_settings
from eeginfo.cli.init.excerpts import (
    Excerpt,
    are_oversampled,
    count_nearly_dependent,
    live_columns,
    read_excerpts,
)
from eeginfo.cli.init.headers import Header, list_files, list_rates
from eeginfo.cli.init.study_files import Setting
from eeginfo.errors import InputError
from eeginfo.recordings.source import MIN_SAMPLES

FEW_CHANNELS = 20  # with more, per-channel measures are added for the maps
LOW_EDGE_HZ = 1
# Amplifiers differ above the first upper edge. The others are for data with a narrower band.
HIGH_EDGES_HZ = [40, 35, 30, 25, 20]
# A higher rate leaves the top of the spectrum empty, which inflates ψ.
RATE_PER_HIGH_EDGE = 2.25
MIN_RATE_HZ = 30
# A header that states a low-pass under this, or a high-pass over it, has mixed the two up.
MIN_LOWPASS_HZ = 5
# An epoch's seconds, by the seconds that the shortest file must have.
EPOCH_SECONDS = {120: 10, 10: 5, 2: 2, 1: 1}
TRIAL_BAND_HZ = (0.3, 40)
SKIP = Setting("on_bad_recording", "skip", "a bad recording is dropped, and named in the report")


def continuous_settings(
    headers: Sequence[Header], by_subject: Mapping[str, Header]
) -> tuple[list[Setting], list[str]]:
    """Return the settings for continuous data, and notes on files that they do not suit."""
    headers, notes = _without_false_starts(headers)
    if reason := channels.intracranial_evidence(by_subject):
        excerpts = read_excerpts(headers[:1], headers[0].channels)
        core = live_columns(excerpts, len(headers[0].channels))
        settings = [*channels.intracranial_settings(reason), *_intracranial_measures()]
    else:
        headers, montage_notes = channels.without_odd_montages(headers)
        shared = channels.shared_channels(headers)
        excerpts = read_excerpts(headers, shared)
        core, settings = _scalp_settings(headers, shared, excerpts)
        notes += montage_notes
        if count := count_nearly_dependent(excerpts, core):
            notes.append(
                f"In {count} of {len(excerpts)} files tried, the channels are nearly dependent, as "
                "after ICA or with a bridge. C_N and ψ then rest on noise; consider fewer channels."
            )
    rate, filtering = _band_and_rate(headers, excerpts, core)
    epochs = Setting("epochs", "all", "a recording's value is the mean of all its clean epochs")
    return [*settings, *filtering, _epoch_length(headers, rate), epochs, SKIP], notes


def event_related_settings(
    headers: Sequence[Header], by_subject: Mapping[str, Header], study: EventStudy
) -> tuple[list[Setting], list[str]]:
    """Return the settings for trials, and notes on files that they do not suit."""
    notes: list[str] = []
    if reason := channels.intracranial_evidence(by_subject):
        selection, cleaning = channels.intracranial_settings(reason)
    else:
        headers, notes = channels.without_odd_montages(headers)
        shared = channels.shared_channels(headers)
        excerpts = read_excerpts(headers, shared)
        columns, selection = channels.choose_channels(headers, shared, excerpts, independent=False)
        cleaning = channels.scalp_cleaning(headers, [excerpt.pick(columns) for excerpt in excerpts])
    settings = [selection, *trial_settings(study)]
    lowest = min(header.sfreq for header in headers)
    if not study.stored:
        band = [TRIAL_BAND_HZ[0], min(TRIAL_BAND_HZ[1], math.floor(lowest / RATE_PER_HIGH_EDGE))]
        settings.append(cleaning)
        settings.append(Setting("passband", band, "a higher lower edge would bend slow responses"))
    if len({f"{header.sfreq:g}" for header in headers}) > 1:
        settings.append(Setting("resample", _tidy(lowest), "the lowest of the files' rates"))
    return [*settings, SKIP], notes


def _scalp_settings(
    headers: Sequence[Header], shared: Sequence[str], excerpts: Sequence[Excerpt]
) -> tuple[list[int], list[Setting]]:
    """Return the core channels' columns, and the settings of channels, cleaning and measures."""
    columns, selection = channels.choose_channels(headers, shared, excerpts)
    core, settings = columns, [selection]
    if len(columns) > channels.CORE_SIZE:
        core = channels.choose_core_channels(headers[0], shared, columns, excerpts)
        reason = "for the measures of all channels together, which are best compared on a few"
        settings.append(Setting("core_channels", [shared[column] for column in core], reason))
    cleaning = channels.scalp_cleaning(headers, [excerpt.pick(columns) for excerpt in excerpts])
    return core, [*settings, cleaning, *_scalp_measures(len(columns))]


def _without_false_starts(headers: Sequence[Header]) -> tuple[list[Header], list[str]]:
    """Set aside a few very short files, which would shorten everyone's epochs."""
    usual_epoch = _epoch_seconds(median(header.seconds for header in headers))
    short = [header for header in headers if header.seconds < min(usual_epoch, 5)]
    if not short or len(short) > channels.ODD_SHARE * len(headers):
        return list(headers), []
    note = f"{list_files(short)} is far shorter than the others, so the run will drop it."
    return [header for header in headers if header not in short], [note]


def _band_and_rate(
    headers: Sequence[Header], excerpts: Sequence[Excerpt], columns: Sequence[int]
) -> tuple[float, list[Setting]]:
    """Return the rate to resample to, and the `passband` and `resample` settings."""
    lowest = min(header.sfreq for header in headers)
    lowpasses = (header.filters.lowpass or 0 for header in headers)
    lowpass = min((hz for hz in lowpasses if hz >= MIN_LOWPASS_HZ), default=math.inf)
    highpasses = (header.filters.highpass or 0 for header in headers)
    low = max([LOW_EDGE_HZ, *(hz for hz in highpasses if hz < MIN_LOWPASS_HZ)])
    by_rate = math.floor(lowest / RATE_PER_HIGH_EDGE)
    limits = {
        "amplifiers and muscle count less here than above": HIGH_EDGES_HZ[0],
        "it ends at the lowest low-pass that a file states": lowpass,
        f"it ends where {lowest:g} Hz, the lowest rate, allows": by_rate,
    }
    reason, high = min(limits.items(), key=lambda limit: limit[1])

    def rate_for(edge: float) -> float:
        return min(lowest, max(MIN_RATE_HZ, math.ceil(RATE_PER_HIGH_EDGE * edge)))

    for edge in [edge for edge in HIGH_EDGES_HZ if edge < high]:
        if not are_oversampled(excerpts, columns, rate_for(high)):
            break
        reason, high = "the recordings hold next to nothing above it", edge
    rate, rates = rate_for(high), list_rates(headers)
    rate_reason = f"the files have {rates} Hz; at more than this, ψ would mostly measure the filter"
    passband = Setting("passband", [_tidy(low), _tidy(high)], reason)
    return rate, [passband, Setting("resample", _tidy(rate), rate_reason)]


def _tidy(number: float) -> float:
    """Return 90 for 90.0, and otherwise six significant digits."""
    return int(number) if number == int(number) else float(f"{number:g}")


def _epoch_seconds(length: float) -> int:
    return next((seconds for least, seconds in EPOCH_SECONDS.items() if length >= least), 0)


def _epoch_length(headers: Sequence[Header], rate: float) -> Setting:
    shortest = min(headers, key=lambda header: header.seconds)
    seconds = _epoch_seconds(shortest.seconds)
    if seconds * rate < MIN_SAMPLES:
        raise InputError(
            f"{list_files([shortest])} has only {shortest.seconds:.3g} s without a break, at "
            f"{shortest.sfreq:g} Hz, which is too little for an epoch. Use continuous recordings, "
            "or run `eeginfo init` and set `samples`."
        )
    count = math.floor(shortest.seconds / seconds)
    reason = f"an epoch's length; the shortest recording ({shortest.seconds:.4g} s) holds {count}"
    return Setting("seconds", seconds, reason)


def _scalp_measures(channel_count: int) -> list[Setting]:
    names, reason = ["lz1", "c_n", "psi_p1"], "Lempel-Ziv, C_N and ψ"
    if channel_count == 1:
        names, reason = ["lz1", "permutation_entropy"], "C_N and ψ need several channels"
    elif channel_count > FEW_CHANNELS:
        names += ["lz_channels", "permutation_entropy"]
        reason += ", and two measures of each channel"
    return [
        Setting("measures", [*names, "alpha_power"], f"{reason}; alpha power is the baseline"),
        Setting("outliers", {"measures": names}, "a subject far out on most of these is excluded"),
    ]


def _intracranial_measures() -> list[Setting]:
    names = ["lz_channels", "permutation_entropy", "alpha_power_channels"]
    no_screen = "patients differ with their implants; none is excluded"
    return [
        Setting("measures", names, "means over contacts, which do not grow with their number"),
        Setting("outliers", {"measures": []}, no_screen),
    ]
