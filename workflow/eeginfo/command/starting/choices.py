"""Choose the settings that suit the recordings, each with its reason."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from eeginfo.command.starting.core import CORE_SIZE, choose_core
from eeginfo.command.starting.headers import Header
from eeginfo.command.starting.probes import (
    Probe,
    are_oversampled,
    independent_columns,
    live_columns,
    nearly_dependent,
    read_probes,
)
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.montage.derivations import closing_pairs, ear_channels
from eeginfo.recordings.reading.labels import channel_key

# With more channels than this, maps are worth drawing.
FEW_CHANNELS = 20
# Amplifiers differ above the first upper edge. The others are for data that hold less than that.
LOW_HZ, TOPS_HZ = 1, [40, 35, 30, 25, 20]
# Times the upper edge. A higher rate leaves the top of the spectrum empty, which inflates ψ.
RATE_PER_TOP, LEAST_RATE = 2.25, 30
# A header that states a low-pass under this, or a high-pass over it, has mixed the two up.
LEAST_LOWPASS = 5
# Up to this share of the files may be too unlike the rest to be fitted in.
ODD_SHARE = 0.25
# An epoch's seconds, by the least that the shortest file must have.
EPOCH_SECONDS = {120: 10, 10: 5, 2: 2, 1: 1}
LEAST_SAMPLES = 50


@dataclass(frozen=True)
class Choice:
    key: str
    value: object
    reason: str


def choose_settings(headers: Sequence[Header]) -> tuple[list[Choice], list[str]]:
    """For readable files. Also gives notes on those that the settings do not suit."""
    alike, notes = _of_usual_montage(headers)
    usable, more = _long_enough(alike)
    shared = _shared_channels(usable)
    probes = read_probes(usable, shared)
    columns, channels = _channels(usable, shared, probes)
    core, choices = columns, [channels]
    if len(columns) > CORE_SIZE:
        core = choose_core(usable[0], shared, columns, probes)
        reason = "for the measures of all channels together, which are best compared on a few"
        choices.append(Choice("core_channels", [shared[column] for column in core], reason))
    rate, band = _band_and_rate(usable, probes, core)
    choices += [
        *band,
        _epoch_length(usable, rate),
        Choice("epochs", "all", "a recording's value is the mean of all its clean epochs"),
        Choice("cleaning", "auto", "removes mains and blinks, mends channels, and rejects epochs"),
        Choice("on_bad_recording", "skip", "a bad recording is dropped, and named in the report"),
        *_measures(len(columns)),
    ]
    if count := nearly_dependent(probes, core):
        more.append(
            f"In {count} of {len(probes)} files tried, the channels are all but dependent, as "
            "after ICA or with a bridge. C_N and ψ then rest on noise; consider fewer channels."
        )
    return choices, notes + more


def _names(headers: Sequence[Header]) -> str:
    return shorten([Path(header.source.path).name for header in headers], 3)


def _keys(header: Header) -> set[str]:
    return set(map(channel_key, header.channels))


def _of_usual_montage(headers: Sequence[Header]) -> tuple[list[Header], list[str]]:
    """One file from another cap must not cost everyone most channels."""
    counts = Counter(key for header in headers for key in _keys(header))
    usual = {key for key, count in counts.items() if 2 * count > len(headers)}
    odd = [header for header in headers if 2 * len(_keys(header) & usual) < len(usual)]
    if not odd or len(odd) > ODD_SHARE * len(headers):
        return list(headers), []
    note = f"{_names(odd)} lacks most of the others' channels, so the run will drop it."
    return [header for header in headers if header not in odd], [note]


def _long_enough(headers: Sequence[Header]) -> tuple[list[Header], list[str]]:
    """Nor must a false start cost everyone their epochs' length."""
    usual = _seconds_for(median(header.seconds for header in headers))
    short = [header for header in headers if header.seconds < min(usual, 5)]
    if not short or len(short) > ODD_SHARE * len(headers):
        return list(headers), []
    note = f"{_names(short)} is far shorter than the others, so the run will drop it."
    return [header for header in headers if header not in short], [note]


def _shared_channels(headers: Sequence[Header]) -> list[str]:
    shared = headers[0].channels
    for header in headers[1:]:
        keys = _keys(header)
        if not (left := tuple(name for name in shared if channel_key(name) in keys)):
            raise InputError(
                f"The recordings share no channel: {_names([header])} has "
                f"{shorten(header.channels)}, and those before it have {shorten(shared)}. Choose "
                "the files of one montage with --pattern, or run `eeginfo init` and set `rename`."
            )
        shared = left
    return list(shared)


def _channels(
    headers: Sequence[Header], shared: Sequence[str], probes: Sequence[Probe]
) -> tuple[list[int], Choice]:
    live = live_columns(probes, len(shared))
    ears = ear_channels([shared[column] for column in live])
    scalp = [column for column in live if shared[column] not in ears]
    closing = closing_pairs([shared[column] for column in scalp])
    kept = [column for column in scalp if shared[column] not in closing]
    if len(kept) <= CORE_SIZE:  # only the core needs independent channels
        kept = independent_columns(probes, kept)
    keys = set(map(channel_key, shared))
    unshared = {channel_key(name): name for header in headers for name in header.channels}
    left_out = {
        "missing or marked bad in some files": [
            name for key, name in unshared.items() if key not in keys
        ],
        "flat": [name for column, name in enumerate(shared) if column not in live],
        "at the ears": ears,
        "sums of the others": [shared[column] for column in scalp if column not in kept],
    }
    causes = [f"{shorten(names, 3)} ({cause})" for cause, names in left_out.items() if names]
    if not causes:
        return kept, Choice("channels", "all", f"{len(kept)} in every file: {shorten(shared, 3)}")
    reason = f"{len(kept)} channels, without {'; '.join(causes)}"
    return kept, Choice("channels", [shared[column] for column in kept], reason)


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
    rates = shorten([f"{own:g}" for own in sorted({float(f"{h.sfreq:g}") for h in headers})])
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
            f"{_names([shortest])} has only {shortest.seconds:.3g} s without a break, at {rate:g} "
            "Hz, which is too little for an epoch. Use continuous recordings, or run `eeginfo "
            "init` and set `samples`."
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
        reason += ", and two measures for maps"
    return [
        Choice("measures", [*names, "alpha_power"], f"{reason}; alpha power is the baseline"),
        Choice("outliers", {"measures": names}, "a subject far out on most of these is excluded"),
    ]
