"""Cleaning of real recordings with added artefacts, judged by their C_N without the artefacts."""

import mne
import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from artefacts import Study, blinks, mains, muscle, save
from eeginfo.gaussian.complexity import neural_complexity
from eeginfo.studies.contrast.simulation import CHANNELS
from support import SHARED, needs_shared

pytestmark = [needs_shared, pytest.mark.thorough]
SFREQ = 160
# The artefacts' amplitudes suit a recording with this SD in µV, and are scaled to each one's SD.
USUAL_SD = 15


def complexity(folder, names, cleaning, **conditions):
    """Return each condition's mean C_N over its epochs, after the given cleaning."""
    files = {c: save(folder / f"{c}_raw.fif", x, names, SFREQ) for c, x in conditions.items()}
    study = Study(files, cleaning, channels=list(CHANNELS))
    return [np.mean([neural_complexity(x) for x in study.epochs(c)]) for c in conditions]


@pytest.fixture(scope="module")
def values(tmp_path_factory):
    """Return each recording's C_N, raw and cleaned.

    The columns are C_N as recorded (`untouched`), C_N with all artefacts (`planted`), and the
    difference between two conditions of which only one has blinks (`blinks`).
    """
    folder = tmp_path_factory.mktemp("planted")
    rows = []
    for seed, path in enumerate(sorted((SHARED / "data/eyes").glob("*R02.edf"))):
        raw = mne.io.read_raw(path, verbose="error")
        x, names = raw.get_data(units="uV").T[: 60 * SFREQ], raw.ch_names
        sections = signal.butter(4, 1, "highpass", fs=SFREQ, output="sos")
        gain = np.median(signal.sosfiltfilt(sections, x, axis=0).std(axis=0)) / USUAL_SD
        rng = np.random.default_rng(seed)
        eyes, line_noise, emg = (
            gain * artefact(names, len(x), SFREQ, rng) for artefact in (blinks, mains, muscle)
        )
        row = []
        for cleaning in (None, "auto"):
            row += complexity(folder, names, cleaning, a=x)
            row += complexity(folder, names, cleaning, a=x + eyes + (line_noise + emg))
            with_blinks, without_blinks = complexity(folder, names, cleaning, a=x + eyes, b=x)
            row.append(with_blinks - without_blinks)
        rows.append(row)
    columns = pd.MultiIndex.from_product([["raw", "cleaned"], ["untouched", "planted", "blinks"]])
    return pd.DataFrame(rows, columns=columns)


def test_cleaning_removes_three_quarters_of_the_error_and_spares_untouched_recordings(values):
    errors = values.sub(values.raw.untouched, axis=0).abs()
    removed = (1 - errors.cleaned.planted / errors.raw.planted).median()
    change = (errors.cleaned.untouched / values.raw.untouched).median()
    print(f"{removed:.1%} of the error is removed, and untouched recordings change by {change:.1%}")
    assert removed >= 0.75
    assert change < 0.1


def test_conditions_that_differ_only_in_blinks_no_longer_differ(values):
    before, after = (values[kind].blinks / values.raw.untouched for kind in ("raw", "cleaned"))
    print(f"Blinks move C_N by {before.median():.1%}, and after cleaning by {after.median():.1%}")
    assert stats.wilcoxon(before).pvalue < 0.001
    assert abs(after.median()) < min(0.01, abs(before.median()) / 10)
