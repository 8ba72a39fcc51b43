"""Look for the artefacts that cleaning would remove, in a recording that is not cleaned."""

from itertools import compress

import numpy as np

from eeginfo.core.notices import Notice
from eeginfo.recordings.cleaning.channels import scalp_of, usable_channels
from eeginfo.recordings.cleaning.eyes import Scalp, count_blinks
from eeginfo.recordings.cleaning.mains import find_mains
from eeginfo.recordings.cleaning.stretches import Stretch
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.source import Preparation
from eeginfo.series.welch import band_share, power_spectra

LEAST_SECONDS, SECONDS = 20, 60
FAR_CHANNELS = 6
BLINK_MICROVOLTS, LEAST_BLINKS = 50, 2
# Mains that the filters have brought below this share of the power does no harm.
LEAST_MAINS_SHARE = 1e-4
HARM, CURE = "which the measures take for brain", "set `cleaning: auto`"


def artefact_hints(window: Window, selection: Selection, chain: FilterChain) -> list[Notice]:
    steps, hints = chain.preparation.cleaning, []
    x = window.filtered[: round(SECONDS * chain.sfreq)]
    if not (steps and steps.mains) and len(x) >= chain.sfreq:
        for line in find_mains([Stretch("", chain.sfreq, x)])[:2]:
            if band_share(*power_spectra(x, chain.sfreq), line - 1, line + 1) > LEAST_MAINS_SHARE:
                hints.append(Notice("mains", f"it holds mains at {line:g} Hz, {HARM}", CURE))
                break
    if (
        not (steps and steps.eyes)
        and selection.is_scalp_voltage
        and _blinks(window, selection, chain.preparation) >= LEAST_BLINKS
    ):
        hints.append(Notice("blinks", f"it holds blinks or eye movements, {HARM}", CURE))
    return hints


def _blinks(window: Window, selection: Selection, preparation: Preparation) -> int:
    sfreq = selection.recording.sfreq
    indices = list(usable_channels(selection, preparation).values())
    scalp = scalp_of(selection, indices)
    if not scalp.sees_blinks:
        return 0
    # A few channels away from the eyes tell as much as all, in a fraction of the time.
    far = list(compress(indices, ~scalp.near))
    kept = [*compress(indices, scalp.near), *far[:: max(1, len(far) // FAR_CHANNELS)]]
    scalp = Scalp(*(mask[list(map(indices.index, kept))] for mask in vars(scalp).values()))
    samples = min(max(len(window.stored), round(LEAST_SECONDS * sfreq)), round(SECONDS * sfreq))
    x = selection.read_channels(
        kept, window.first, min(window.first + samples, selection.recording.length)
    )
    return count_blinks(
        Stretch("", sfreq, np.nan_to_num(x, posinf=0, neginf=0)), scalp, BLINK_MICROVOLTS
    )
