"""Artefacts planted on real records, whose C_N without them is known."""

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
# The planted sizes suit a record of this SD in µV, and grow with a louder one.
USUAL_SD = 15


def complexity(folder, names, cleaning, **conditions):
    files = {c: save(folder / f"{c}_raw.fif", x, names, SFREQ) for c, x in conditions.items()}
    found = Study(files, cleaning, channels=list(CHANNELS))
    return [np.mean([neural_complexity(x) for x in found.epochs(c)]) for c in conditions]


@pytest.fixture(scope="module")
def values(tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("planted"), []
    for seed, path in enumerate(sorted((SHARED / "data/eyes").glob("*R02.edf"))):
        raw = mne.io.read_raw(path, verbose="error")
        x, names = raw.get_data(units="uV").T[: 60 * SFREQ], raw.ch_names
        sections = signal.butter(4, 1, "highpass", fs=SFREQ, output="sos")
        gain = np.median(signal.sosfiltfilt(sections, x, axis=0).std(axis=0)) / USUAL_SD
        rng = np.random.default_rng(seed)
        eyes, *others = (gain * kind(names, len(x), SFREQ, rng) for kind in (blinks, mains, muscle))
        row = []
        for cleaning in (None, "auto"):
            row += complexity(folder, names, cleaning, a=x)
            row += complexity(folder, names, cleaning, a=x + eyes + sum(others))
            blinking, calm = complexity(folder, names, cleaning, a=x + eyes, b=x)
            row.append(blinking - calm)
        rows.append(row)
    columns = pd.MultiIndex.from_product([["raw", "cleaned"], ["untouched", "planted", "blinks"]])
    return pd.DataFrame(rows, columns=columns)


def test_three_quarters_of_the_error_go_and_untouched_records_stay(values):
    errors = values.sub(values.raw.untouched, axis=0).abs()
    gone = (1 - errors.cleaned.planted / errors.raw.planted).median()
    moved = (errors.cleaned.untouched / values.raw.untouched).median()
    print(f"{gone:.1%} of the error is gone, and untouched records move by {moved:.1%}")
    assert gone >= 0.75
    assert moved < 0.1


def test_conditions_that_differ_only_in_blinks_no_longer_differ(values):
    before, after = (values[kind].blinks / values.raw.untouched for kind in ("raw", "cleaned"))
    print(f"Blinks move C_N by {before.median():.1%}, and after cleaning by {after.median():.1%}")
    assert stats.wilcoxon(before).pvalue < 0.001
    assert abs(after.median()) < min(0.01, abs(before.median()) / 10)
