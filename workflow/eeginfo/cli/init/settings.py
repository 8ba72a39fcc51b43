"""Choose the settings that suit the recordings, each with its reason."""

import math
from collections.abc import Mapping, Sequence
from statistics import median

from eeginfo.cli.init import channel_settings
from eeginfo.cli.init.channel_settings import ODD_SHARE
from eeginfo.cli.init.core_channels import CORE_SIZE, choose_core
from eeginfo.cli.init.design import Choice
from eeginfo.cli.init.event_related import Responses, trial_choices
from eeginfo.cli.init.excerpts import (
    Probe,
    are_oversampled,
    live_columns,
    nearly_dependent,
    read_probes,
)
from eeginfo.cli.init.headers import Header, names_of, rates_of
from eeginfo.errors import InputError

# With more channels than this, maps are worth drawing.
FEW_CHANNELS = 20
# Amplifiers differ above the first upper edge. The others are for data that hold less than that.
LOW_HZ, TOPS_HZ = 1, [40, 35, 30, 25, 20]
# Times the upper edge. A higher rate leaves the top of the spectrum empty, which inflates ψ.
RATE_PER_TOP, LEAST_RATE = 2.25, 30
# A header that states a low-pass under this, or a high-pass over it, has mixed the two up.
LEAST_LOWPASS = 5
# An epoch's seconds, by the least that the shortest file must have.
EPOCH_SECONDS = {120: 10, 10: 5, 2: 2, 1: 1}
LEAST_SAMPLES = 50
TRIAL_BAND_HZ = (0.3, 40)
SKIP = Choice("on_bad_recording", "skip", "a bad recording is dropped, and named in the report")


def choose_settings(
    headers: Sequence[Header], of_subjects: Mapping[str, Header], responses: Responses | None
) -> tuple[list[Choice], list[str]]:
    """For readable files. Also gives notes on those that the settings do not suit."""
    if responses:
        return _for_trials(headers, of_subjects, responses)
    usable, notes = _long_enough(headers)
    if reason := channel_settings.are_implants(of_subjects):
        probes = read_probes(usable[:1], usable[0].channels)
        core = live_columns(probes, len(usable[0].channels))
        choices = [*channel_settings.implant_choices(reason), *_measures_of_contacts()]
    else:
        usable, more = channel_settings.of_usual_montage(usable)
        shared = channel_settings.shared_channels(usable)
        probes = read_probes(usable, shared)
        core, choices = _on_the_scalp(usable, shared, probes)
        notes += more + _dependence_notes(probes, core)
    rate, band = _band_and_rate(usable, probes, core)
    return [
        *choices,
        *band,
        _epoch_length(usable, rate),
        Choice("epochs", "all", "a recording's value is the mean of all its clean epochs"),
        SKIP,
    ], notes


def _for_trials(
    headers: Sequence[Header], of_subjects: Mapping[str, Header], responses: Responses
) -> tuple[list[Choice], list[str]]:
    notes: list[str] = []
    if reason := channel_settings.are_implants(of_subjects):
        channels, cleaning = channel_settings.implant_choices(reason)
    else:
        headers, notes = channel_settings.of_usual_montage(headers)
        shared = channel_settings.shared_channels(headers)
        probes = read_probes(headers, shared)
        columns, channels = channel_settings.choose_channels(
            headers, shared, probes, independent=False
        )
        cleaning = channel_settings.scalp_cleaning(headers, [probe.of(columns) for probe in probes])
    choices, rates = [channels, *trial_choices(responses)], {f"{h.sfreq:g}" for h in headers}
    lowest = min(header.sfreq for header in headers)
    if not responses.stored:
        band = [TRIAL_BAND_HZ[0], min(TRIAL_BAND_HZ[1], math.floor(lowest / RATE_PER_TOP))]
        choices += [
            cleaning,
            Choice("passband", band, "a higher lower edge would bend slow responses"),
        ]
    if len(rates) > 1:
        choices.append(Choice("resample", _plain(lowest), "the lowest of the files' rates"))
    return [*choices, SKIP], notes


def _on_the_scalp(
    headers: Sequence[Header], shared: Sequence[str], probes: Sequence[Probe]
) -> tuple[list[int], list[Choice]]:
    """The core's columns, and the choices of channels, cleaning and measures."""
    columns, channels = channel_settings.choose_channels(headers, shared, probes)
    core, choices = columns, [channels]
    if len(columns) > CORE_SIZE:
        core = choose_core(headers[0], shared, columns, probes)
        reason = "for the measures of all channels together, which are best compared on a few"
        choices.append(Choice("core_channels", [shared[column] for column in core], reason))
    cleaning = channel_settings.scalp_cleaning(headers, [probe.of(columns) for probe in probes])
    return core, [*choices, cleaning, *_measures(len(columns))]


def _dependence_notes(probes: Sequence[Probe], core: Sequence[int]) -> list[str]:
    if not (count := nearly_dependent(probes, core)):
        return []
    return [
        f"In {count} of {len(probes)} files tried, the channels are nearly dependent, as after ICA "
        "or with a bridge. C_N and ψ then rest on noise; consider fewer channels."
    ]


def _long_enough(headers: Sequence[Header]) -> tuple[list[Header], list[str]]:
    """Nor must a false start cost everyone their epochs' length."""
    usual = _seconds_for(median(header.seconds for header in headers))
    short = [header for header in headers if header.seconds < min(usual, 5)]
    if not short or len(short) > ODD_SHARE * len(headers):
        return list(headers), []
    note = f"{names_of(short)} is far shorter than the others, so the run will drop it."
    return [header for header in headers if header not in short], [note]


def _band_and_rate(
    headers: Sequence[Header], probes: Sequence[Probe], columns: Sequence[int]
) -> tuple[float, list[Choice]]:
    lowest = min(header.sfreq for header in headers)
    lowpasses = [own for h in headers if (own := h.filters.lowpass or 0) >= LEAST_LOWPASS]
    highpasses = [own for h in headers if (own := h.filters.highpass or 0) < LEAST_LOWPASS]
    limits = {
        "amplifiers and muscle count less here than above": TOPS_HZ[0],
        "it ends at the lowest low-pass that a file states": min(lowpasses, default=math.inf),
        f"it ends where {lowest:g} Hz, the lowest rate, allows": math.floor(lowest / RATE_PER_TOP),
    }
    reason, top = min(limits.items(), key=lambda limit: limit[1])

    def rate_for(edge: float) -> float:
        return min(lowest, max(LEAST_RATE, math.ceil(RATE_PER_TOP * edge)))

    for lower in (edge for edge in TOPS_HZ if edge < top):
        if not are_oversampled(probes, columns, rate_for(top)):
            break
        reason, top = "the recordings hold next to nothing above it", lower
    band, rate = [_plain(max([LOW_HZ, *highpasses])), _plain(top)], rate_for(top)
    rates = rates_of(headers)
    suits = f"the files have {rates} Hz; at more than this, ψ would mostly measure the filter"
    return rate, [Choice("passband", band, reason), Choice("resample", _plain(rate), suits)]


def _plain(number: float) -> float:
    return int(number) if number == int(number) else float(f"{number:g}")


def _seconds_for(length: float) -> int:
    return next((seconds for least, seconds in EPOCH_SECONDS.items() if length >= least), 0)


def _epoch_length(headers: Sequence[Header], rate: float) -> Choice:
    shortest = min(headers, key=lambda header: header.seconds)
    seconds = _seconds_for(shortest.seconds)
    if seconds * rate < LEAST_SAMPLES:
        raise InputError(
            f"{names_of([shortest])} has only {shortest.seconds:.3g} s without a break, at "
            f"{shortest.sfreq:g} Hz, which is too little for an epoch. Use continuous recordings, "
            "or run `eeginfo init` and set `samples`."
        )
    fit = math.floor(shortest.seconds / seconds)
    reason = f"an epoch's length; the shortest recording ({shortest.seconds:.4g} s) holds {fit}"
    return Choice("seconds", seconds, reason)


def _measures(channels: int) -> list[Choice]:
    names, reason = ["lz1", "c_n", "psi_p1"], "Lempel-Ziv, C_N and ψ"
    if channels == 1:
        names, reason = ["lz1", "permutation_entropy"], "C_N and ψ need several channels"
    elif channels > FEW_CHANNELS:
        names += ["lz_channels", "permutation_entropy"]
        reason += ", and two measures of each channel"
    return [
        Choice("measures", [*names, "alpha_power"], f"{reason}; alpha power is the baseline"),
        Choice("outliers", {"measures": names}, "a subject far out on most of these is excluded"),
    ]


def _measures_of_contacts() -> list[Choice]:
    names = ["lz_channels", "permutation_entropy", "alpha_power_channels"]
    return [
        Choice("measures", names, "means over contacts, which do not grow with their number"),
        Choice(
            "outliers", {"measures": []}, "patients differ with their implants; none is excluded"
        ),
    ]
