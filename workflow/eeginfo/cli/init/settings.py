"""Choose the settings that suit the recordings, each with its reason."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from eeginfo.cli.init.channel_settings import ODD_SHARE, Montage, choose_montage
from eeginfo.cli.init.event_related import EventStudy, trial_settings
from eeginfo.cli.init.excerpts import are_oversampled, count_nearly_dependent
from eeginfo.cli.init.headers import EVERY_CHANNEL, Header, list_files, list_rates
from eeginfo.cli.init.study_files import Setting
from eeginfo.core.sheet import FILL_IN
from eeginfo.planning.config import default_config
from eeginfo.recordings.cleaning.sampling import MIN_PART_SECONDS
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.source import MIN_SAMPLES

FEW_CHANNELS = 20  # with more, per-channel measures are added for the maps
LOW_EDGE_HZ = 1
# Amplifiers differ above the first upper edge. The others are for data with a narrower band.
HIGH_EDGES_HZ = [40, 35, 30, 25, 20]
# A higher rate leaves the top of the spectrum empty, which inflates ψ.
RATE_PER_HIGH_EDGE = 2.25
MIN_RATE_HZ, ALPHA_TOP_HZ = 30, 13
# A header that states a low-pass under this, or a high-pass over it, has mixed the two up.
MIN_LOWPASS_HZ = 5
# An epoch's seconds, by the seconds that the shortest file must have.
EPOCH_SECONDS = {120: 10, 10: 5, 2: 2, 1: 1}
TRIAL_BAND_HZ = (0.3, 40)
NO_ALPHA_FILTER = Setting("variants", {"alpha_removed": False}, "its filter needs a higher rate")
SKIP = Setting("on_bad_recording", "skip", "a bad recording is dropped, and named in the report")


def continuous_settings(
    headers: Sequence[Header], by_subject: Mapping[str, Header]
) -> tuple[list[Setting], list[str]]:
    """Return the settings for continuous data, and notes on files that they do not suit."""
    usual = median(header.seconds for header in headers)
    used = without_false_starts(headers, min(5, _epoch_seconds(usual)))
    montage = choose_montage(used, by_subject, has_core=True)
    notes = montage.notes
    count = 0 if montage.keeps_own else count_nearly_dependent(montage.excerpts, montage.core)
    if count:
        notes.append(
            f"The channels are nearly dependent in {count} of {len(montage.excerpts)} files tried, "
            "as after ICA or with a bridge. C_N and ψ then rest on noise; consider fewer channels."
        )
    cleaning = [montage.cleaning] if usual >= MIN_PART_SECONDS else []
    rate, filtering = _band_and_rate(montage)
    length = _epoch_length(montage.headers, headers, rate, notes)
    epochs = Setting("epochs", "all", "a recording's value is the mean of all its clean epochs")
    measures = _measures(montage)
    return [*montage.settings, *cleaning, *measures, *filtering, length, epochs, SKIP], notes


def event_related_settings(
    headers: Sequence[Header], by_subject: Mapping[str, Header], study: EventStudy
) -> tuple[list[Setting], list[str]]:
    """Return the settings for trials, and notes on files that they do not suit."""
    montage = choose_montage(headers, by_subject, has_core=False)
    settings = [*montage.settings, *trial_settings(study)]
    rates = [header.sfreq for header in montage.headers]
    lowest = min(rates)
    if not study.stored:
        band = [TRIAL_BAND_HZ[0], min(TRIAL_BAND_HZ[1], math.floor(lowest / RATE_PER_HIGH_EDGE))]
        settings.append(montage.cleaning)
        settings.append(Setting("passband", band, "a higher lower edge would bend slow responses"))
    if len({f"{rate:g}" for rate in rates}) > 1:
        settings.append(Setting("resample", tidy(lowest), "the lowest of the files' rates"))
    return [*settings, SKIP], montage.notes


def without_false_starts(headers: Sequence[Header], seconds: float) -> Sequence[Header]:
    """Return the files of at least this length, unless that would give up more than a few."""
    long = [header for header in headers if header.seconds >= seconds]
    return long if len(long) >= (1 - ODD_SHARE) * len(headers) else headers


def stated_band(headers: Sequence[Header]) -> tuple[float, float]:
    """Return the highest high-pass and the lowest low-pass that the files state, in Hz."""
    highpasses = (header.filters.highpass or 0 for header in headers)
    lowpasses = (header.filters.lowpass or 0 for header in headers)
    return (
        max((hz for hz in highpasses if hz < MIN_LOWPASS_HZ), default=0),
        min((hz for hz in lowpasses if hz >= MIN_LOWPASS_HZ), default=math.inf),
    )


def fitting_bands(section: str, headers: Sequence[Header], rate: float) -> list[str]:
    """Return the study's named bands that the rate and the files' low-pass leave whole."""
    top = min(rate / 2, stated_band(headers)[1])
    edges = default_config()[section]["band_edges"]
    return [band for band, (_, high) in edges.items() if high and high <= top]


def _band_and_rate(montage: Montage) -> tuple[float, list[Setting]]:
    """Return the rate to resample to, and the `passband` and `resample` settings."""
    lowest = min(header.sfreq for header in montage.headers)
    highpass, lowpass = stated_band(montage.headers)
    low = max(LOW_EDGE_HZ, highpass)
    limits = {
        "amplifiers and muscle count less here than above": HIGH_EDGES_HZ[0],
        "it ends at the lowest low-pass that a file states": lowpass,
        f"it ends where {lowest:g} Hz, the lowest rate, allows": lowest // RATE_PER_HIGH_EDGE,
    }
    reason, high = min(limits.items(), key=lambda limit: limit[1])

    def rate_for(edge: float) -> float:
        return min(lowest, max(MIN_RATE_HZ, math.ceil(RATE_PER_HIGH_EDGE * edge)))

    for edge in [edge for edge in HIGH_EDGES_HZ if edge < high]:
        if not are_oversampled(montage.excerpts, montage.core, rate_for(high)):
            break
        reason, high = "most of the files tried hold next to nothing above it", edge
    if low > LOW_EDGE_HZ:
        reason += "; it starts at the highest high-pass that a file states"
    passband = Setting("passband", [tidy(low), tidy(high)] if low < high else FILL_IN, reason)
    rate, rate_reason = rate_for(high), f"the files have {list_rates(montage.headers)} Hz"
    if rate < lowest:
        rate_reason += "; a higher rate would only add frequencies above the passband"
    settings = [passband, Setting("resample", tidy(rate), rate_reason)]
    return rate, settings if rate > 2 * ALPHA_TOP_HZ else [*settings, NO_ALPHA_FILTER]


def tidy(number: float) -> float:
    """Return 90 for 90.0, and otherwise six significant digits."""
    return int(number) if number == int(number) else float(f"{number:g}")


def _epoch_seconds(length: float) -> int:
    return next((seconds for least, seconds in EPOCH_SECONDS.items() if length >= least), 0)


def _epoch_length(
    used: Sequence[Header], headers: Sequence[Header], rate: float, notes: list[str]
) -> Setting:
    """Return the `seconds` that suit the `used` files, and note the files that hold no epoch."""
    shortest = min(used, key=lambda header: header.seconds)
    seconds = _epoch_seconds(shortest.seconds)
    if seconds * rate < MIN_SAMPLES:
        reason = (
            f"{list_files([shortest], headers)} has only {shortest.seconds:.3g} s without a break, "
            f"and an epoch in it needs at least {MIN_SAMPLES / rate:.3g} s. For "
            "trials or averages, repeat the command with the first sample's time, as in --tmin -0.1"
        )
        return Setting("seconds", FILL_IN, reason)
    preparation, counts = replace(EVERY_CHANNEL, resample=tidy(rate)), []
    for header in headers:
        length = math.ceil(round(seconds * rate) / FilterChain(preparation, header.sfreq).ratio)
        counts.append(sum((stop - first) // length for first, stop in header.stretches))
    if short := [header for header, count in zip(headers, counts, strict=True) if not count]:
        notes.append(f"{list_files(short, headers)} is too short, so the run will drop it.")
    fewest = min(filter(None, counts), default=0)
    return Setting("seconds", seconds, f"an epoch's length; each file used holds at least {fewest}")


def _measures(montage: Montage) -> list[Setting]:
    if montage.keeps_own:
        names = ["lz_channels", "permutation_entropy", "alpha_power_channels"]
        return [
            Setting("measures", names, "means over contacts, which do not grow with their number"),
            Setting("outliers", {"measures": []}, "implants differ, so no patient is excluded"),
        ]
    names, reason = ["lz1", "c_n", "psi_p1"], "Lempel-Ziv, C_N and ψ"
    if len(montage.columns) == 1:
        names, reason = ["lz1", "permutation_entropy"], "C_N and ψ need several channels"
    elif len(montage.columns) > FEW_CHANNELS:
        names += ["lz_channels", "permutation_entropy"]
        reason += ", and two measures of each channel"
    return [
        Setting("measures", [*names, "alpha_power"], f"{reason}; alpha power is the baseline"),
        Setting("outliers", {"measures": names}, "a subject far out on most of these is excluded"),
    ]
