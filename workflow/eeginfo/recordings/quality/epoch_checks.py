"""What is wrong with a window, or worth a warning."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import is_flat
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings import defects
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.filters import FilterChain, reaches_nyquist
from eeginfo.recordings.io.formats.timing import counter_breaks
from eeginfo.recordings.io.kinds import strangers
from eeginfo.recordings.io.labels import is_scalp_site
from eeginfo.recordings.io.recording import RATE_TOLERANCE
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.source import Preparation

PLAUSIBLE_SD_UV = (0.1, 1000)
PLAUSIBLE_PEAK_UV = 5000
CLIPPED_SHARE = 0.001
PROBE_SAMPLES = 5000
# Times the SD of the median channel.
LOUD = 10


def check_window(window: Window, selection: Selection, preparation: Preparation) -> list[Notice]:
    """Notes on the window's channels. Raises for those that cannot be analysed."""

    def names(flags: ArrayLike) -> str:
        return shorten([selection.labels[index] for index in np.flatnonzero(flags)], 8)

    x, sfreq = window.referenced, selection.recording.sfreq
    scrutiny, is_one_of_many = preparation.scrutiny, preparation.has_epochs
    if scrutiny.rank and len(x) <= x.shape[1] and not window.timing:
        raise InputError(
            Problem(
                "fewer_samples_than_channels",
                "the segment has no more samples than channels.",
                "Raise `samples`.",
            )
        )
    if flat := names(is_flat(x)):
        raise InputError(
            Problem(
                "flat_channel",
                f"channel {flat} is flat: a dead electrode, or the reference.",
                "Leave the channel out, or remove this recording from the sheet.",
            )
        )
    pairs = [" and ".join(selection.labels[i] for i in pair) for pair in defects.copied_channels(x)]
    copies = f"channels {shorten(pairs)} are duplicates of each other"
    if pairs and scrutiny.refuse_copied_channels:
        raise InputError(
            Problem(
                "copied_channels", f"{copies}.", "Remove one of each pair from the electrode sheet."
            )
        )

    runs = [defects.longest_constant_run(channel) for channel in window.stored.T]
    dropouts = names([run >= defects.DROPOUT_SECONDS * sfreq for run in runs])
    if is_one_of_many:
        clipped = names(defects.clipped_in_epoch(window.stored, CLIPPED_SHARE))
    else:
        clipped = names(defects.clipped_share(window.stored) > CLIPPED_SHARE)
    notes = []
    if pairs:
        notes.append(Notice("copied_channels", copies, "leave one of each pair out"))
    if dropouts:
        cure = "`cleaning: auto` rejects such epochs" if is_one_of_many else "move `start`"
        cause = f"channel {dropouts} is flat for {defects.DROPOUT_SECONDS:g} s or more"
        notes.append(Notice("dropout", cause, cure))
    if clipped:
        cure = "reject such epochs with `max_amplitude`" if is_one_of_many else "move `start`"
        cause = f"channel {clipped} is clipped at the amplifier's range"
        notes.append(Notice("clipping", cause, cure))
    return notes


def stranger_notes(window: Window, selection: Selection) -> list[Notice]:
    """On channels that look like no EEG, among those that the user did not name."""
    taken = selection.unnamed
    if len(taken) < 2 or selection.is_meg:
        return []
    names = [selection.names[index] for index in taken]
    stop = window.first + min(len(window.stored), PROBE_SAMPLES)
    x = selection.read_channels(taken, window.first, stop)
    spread, moves = x.std(axis=0), (np.diff(x, axis=0) != 0).mean(axis=0)
    stepped = (moves > 0) & (moves < np.median(moves) / 4)
    odd = stepped | (spread > LOUD * np.median(spread))
    odd |= [counter_breaks(channel) is not None for channel in x.T]
    # What is named as a site is an electrode, if perhaps a bad one.
    by_signal = [names[i] for i in np.flatnonzero(odd) if not is_scalp_site(names[i])]
    if not (suspects := list(dict.fromkeys(strangers(names) + by_signal))):
        return []
    cause = (
        f"channel {shorten(suspects, 12)} is taken for EEG, but its name or its signal is unlike "
        "the others'"
    )
    return [Notice("stranger", cause, "if it is no EEG, list it in `exclude_channels`")]


@dataclass(frozen=True)
class Amplitudes:
    median_sd: float
    peak: float
    clipped_share: float


def amplitudes(window: Window) -> Amplitudes:
    x = window.filtered
    return Amplitudes(
        median_sd=float(np.median(x.std(axis=0))),
        peak=float(defects.excursions(x).max()),
        clipped_share=float(defects.clipped_share(window.stored).max()),
    )


def amplitude_notes(measured: Amplitudes) -> list[Notice]:
    low, high = PLAUSIBLE_SD_UV
    if not low <= measured.median_sd <= high:
        cause = f"implausible amplitude: the typical SD is outside {low:g} to {high:g} µV"
        return [Notice("odd_scale", cause, "if the file states none, give its `unit` in the sheet")]
    if measured.peak > PLAUSIBLE_PEAK_UV:
        cause = f"implausible amplitude: a peak passes {PLAUSIBLE_PEAK_UV} µV"
        return [Notice("odd_peak", cause, "set `max_amplitude`")]
    return []


def filter_notes(chain: FilterChain) -> list[Notice]:
    preparation, nyquist = chain.preparation, chain.sfreq / 2
    edges = [preparation.passband[1]] if reaches_nyquist(preparation.passband, chain.sfreq) else []
    for variant in preparation.variants.values():
        high = variant.passband[1]
        if high and high > nyquist:
            edges.append(high)
    notes = [
        Notice(
            "edge_open",
            f"the upper edge of the passband, {edge:g} Hz, is not below the Nyquist frequency "
            f"({nyquist:g} Hz), so only the high-pass was applied",
        )
        for edge in edges
    ]
    if chain.sfreq > chain.recorded_sfreq * (1 + RATE_TOLERANCE):
        cause = (
            f"upsampled from {chain.recorded_sfreq:g} Hz, which adds no information and inflates ψ"
        )
        notes.append(Notice("upsampled", cause, "resample to no more than the lowest rate"))
    return notes
