"""Warn of mains and blinks in a recording whose cleaning does not remove them."""

from itertools import compress

import numpy as np

from eeginfo.core.notices import Notice
from eeginfo.recordings.cleaning.channels import scalp_of, usable_channels
from eeginfo.recordings.cleaning.eye_filter import count_blinks
from eeginfo.recordings.cleaning.spectral_lines import find_mains
from eeginfo.recordings.cleaning.stretches import Stretch
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.source import Preparation
from eeginfo.series.welch import band_share, power_spectra

# How much of the recording is looked at.
MIN_SECONDS, MAX_SECONDS = 20, 60
FAR_CHANNELS = 6
BLINK_MICROVOLTS, MIN_BLINKS = 50, 2
# Mains that the filters have brought below this share of the power does no harm.
MIN_MAINS_SHARE = 1e-4
HARM = "which the measures take for brain"
FIX = "set `cleaning: auto`"


def artefact_hints(window: Window, selection: Selection, chain: FilterChain) -> list[Notice]:
    steps = chain.preparation.cleaning
    hints = []
    removes_mains = steps and steps.mains
    if not removes_mains and (hertz := _remaining_mains(window, chain.sfreq)):
        hints.append(Notice("mains", f"it holds mains at {hertz:g} Hz, {HARM}", FIX))
    removes_blinks = steps and steps.eyes
    if not removes_blinks and _count_blinks(window, selection, chain.preparation) >= MIN_BLINKS:
        hints.append(Notice("blinks", f"it holds blinks or eye movements, {HARM}", FIX))
    return hints


def _remaining_mains(window: Window, sfreq: float) -> float | None:
    """Return the frequency of mains that the filters have left in the window, if any."""
    x = window.filtered[: round(MAX_SECONDS * sfreq)]
    if len(x) < sfreq:
        return None
    for hertz in find_mains([Stretch("", sfreq, x)])[:2]:
        if band_share(*power_spectra(x, sfreq), hertz - 1, hertz + 1) > MIN_MAINS_SHARE:
            return hertz
    return None


def _count_blinks(window: Window, selection: Selection, preparation: Preparation) -> int:
    """Count the blinks from the window's start on, in channels that need not be chosen."""
    if not selection.is_scalp_voltage:
        return 0
    indices = list(usable_channels(selection, preparation).values())
    scalp = scalp_of(selection, indices)
    if not scalp.sees_blinks:
        return 0
    # A few channels far from the eyes tell as much as all of them, in a fraction of the time.
    near, far = list(compress(indices, scalp.near)), list(compress(indices, ~scalp.near))
    picks = near + far[:: max(1, len(far) // FAR_CHANNELS)]
    sfreq = selection.recording.sfreq
    samples = min(max(len(window.stored), round(MIN_SECONDS * sfreq)), round(MAX_SECONDS * sfreq))
    stop = min(window.first + samples, selection.recording.length)
    x = np.nan_to_num(selection.read_channels(picks, window.first, stop), posinf=0, neginf=0)
    return count_blinks(Stretch("", sfreq, x), scalp_of(selection, picks), BLINK_MICROVOLTS)
