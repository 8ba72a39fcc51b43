"""Values for each channel: their mean, regions, shared work, and maps."""

import warnings
from dataclasses import replace
from itertools import combinations

import mne
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from eeginfo.arrays import without
from eeginfo.core.sharing import shared
from eeginfo.errors import InputError
from eeginfo.inference.comparison import comparisons_of
from eeginfo.measuring.call import Call
from eeginfo.measuring.combining import measure_recordings
from eeginfo.measuring.regions import regions_of, with_regions
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.montage.head_map import scalp_positions
from eeginfo.recordings.montage.places import SPHERE, site_of
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import Preparation, Variant
from eeginfo.stats.max_t import group_max_t, paired_max_t
from eeginfo.studies.contrast.figures.maps import maps_figure
from eeginfo.studies.contrast.report.checks import marked_channels
from eeginfo.studies.contrast.report.headline import single_channels
from eeginfo.studies.contrast.verdicts.tables import channel_effects_table
from eeginfo.studies.plan import make_plan
from support import CHANNELS, grouped, judge_of, rechecks_of, segment_of, texts

NAN = np.nan


def measured(computes, *first_rows, channels=CHANNELS):
    """Each epoch has this first row, and a second one that keeps it from being flat."""
    epochs = [np.array([row, np.full(4, -7.0)]) for row in first_rows]
    segments = [segment_of(x, channels=channels) for x in epochs]
    return list(measure_recordings([(own, Call("m", "", "", {})) for own in computes], segments))


def first_row(x, sfreq):
    return without(x[0], x[0] < 0, "it is negative")


def test_each_channel_weighs_the_same_however_many_epochs_it_has():
    (value,) = measured([first_row], [1, 2, -1, -1], [3, 4, 10, -1])
    assert value.by_channel == pytest.approx({"Fz": 2, "Cz": 3, "Pz": 10, "Oz": NAN}, nan_ok=True)
    assert (value.value, value.by_epoch) == (5, pytest.approx([1.5, 17 / 3]))
    assert value.channel_notes["Oz"] == "it is negative"
    assert "left out of the mean: it is negative" in value.notes[0].note


def test_a_flat_channel_costs_the_mean():
    (value,) = measured([first_row], [1, 2, 3, -7])
    assert (np.isnan(value.value), texts(value.notes)) == (True, ["channel Oz is flat"])
    assert value.by_channel["Pz"] == 3


def test_a_region_is_the_mean_of_its_channels_in_any_spelling():
    values = measured([first_row], [1, 2, 4, -1], channels=["FZ.", "EEG Cz", "Pz", "Oz"])
    regions = regions_of(["m"], {"front": ["Fz", "Cz"], "back": ["Pz", "Oz"], "side": ["T7"]})
    _, front, back, side = with_regions(values, regions)
    assert (front.measure, front.value, back.value) == ("m_front", 1.5, 4)
    assert "no value for channel Oz" in back.notes[0].note
    assert (np.isnan(side.value), "'side'" in side.notes[0].note) == (True, True)


def test_shared_work_is_done_once_for_equal_arrays_and_every_measure_gets_its_notes():
    calls = []

    @shared
    def work(x, factor=1):
        calls.append(factor)
        warnings.warn("mind this", stacklevel=1)
        return factor * x[0]

    def spoils(x, sfreq):
        (result := work(x))[:] = x[:] = 0
        return result

    others = [lambda x, _: work(x, 1), lambda x, _: work(x, factor=2), lambda x, _: work(x + 1)]
    values = measured([spoils, *others], [1, 1, 1, 1], [3, 3, 3, 3])
    assert [value.value for value in values] == [0, 2, 4, 3]
    assert calls == [1, 2, 1] * 2
    assert all(texts(value.notes) == ["mind this"] for value in values)


def test_a_segment_knows_what_its_filters_left():
    variants = {"v": Variant([2, 200], [8, 13])}
    chain = FilterChain(Preparation(None, 100, [1, None], 100, variants, notch=50), 250)
    assert chain.passband_of("v") == [2, 50]
    assert chain.stopbands_of("v", [60]) == [[8, 13], [49, 51], [59, 61]]


def plan(**contrast):
    return make_plan({"contrast": contrast}).studies["contrast"]


def test_sets_and_regions_give_each_measure_once_in_order():
    layout = plan(measures=["higuchi", "scaling", "lz1"], regions={"back": ["Oz"]}).layout
    assert layout.measures == ["higuchi", "higuchi_back", "dfa", "dfa_back", "lz1"]
    with pytest.raises(InputError, match="O1 is not in"):
        plan(measures=["dfa"], regions={"back": ["O1"]})
    with pytest.raises(InputError, match="no chosen measure has a value for each channel"):
        plan(regions={"back": ["Oz"]})


@pytest.mark.parametrize("name", ["dfa", "spectral"])
def test_a_users_measure_keeps_a_name_that_was_free_in_release_1(tmp_path, name):
    (tmp_path / f"{name}.py").write_text("def compute(x, sfreq):\n    return 1\n")
    found = plan(measures=[name], measure_dirs=[str(tmp_path)])
    assert (found.layout.measures, found.calls[name].file) == ([name], f"{tmp_path}/{name}.py")


def test_paired_maps_equal_mne():
    differences = np.random.default_rng(0).normal(0.5, size=(11, 20))
    t, p, _ = mne.stats.permutation_t_test(differences, 10_000, verbose="error")
    found = paired_max_t(differences, 10_000, np.random.default_rng(0))
    np.testing.assert_allclose([found.t, found.p_corrected], [t, p])
    sampled = paired_max_t(differences, 1000, np.random.default_rng(0))
    np.testing.assert_allclose(sampled.p_corrected, p, atol=0.05)


def test_group_maps_are_never_below_the_p_of_listing_every_deal():
    both = np.random.default_rng(0).normal(size=(11, 5))
    both[:5, 0] += 3
    both[7, 1] = NAN

    def welch(first):
        second = np.delete(both, list(first), axis=0)
        return stats.ttest_ind(both[list(first)], second, equal_var=False, nan_policy="omit")[0]

    largest = np.abs([welch(first) for first in combinations(range(11), 5)]).max(axis=1)
    listed = (largest[:, None] >= np.abs(welch(range(5))) - 1e-9).mean(axis=0)
    found = group_max_t(both[:5], both[5:], 10_000, np.random.default_rng(0))
    np.testing.assert_allclose(found.t, welch(range(5)))
    assert ((found.p_corrected >= listed - 1e-12) & (found.p_corrected < listed + 0.1)).all()


@pytest.mark.parametrize(
    "channels", ["Fz Cz Pz Oz C3 C4 T7", "a b c d e f g"], ids=["head", "list"]
)
@pytest.mark.parametrize(("effect", "passing"), [(-4, 1), (0, 0), (NAN, 0)])
def test_a_map_marks_the_channel_that_differs(channels, effect, passing):
    names = channels.split()
    values, design, layout = grouped({"p": 10, "c": 10}, measures=names)
    values = values.assign(channel=values.measure, measure="a")
    values["value"] = np.tile(values.value[:70], 2) * (values.channel != names[-1])
    values["value"] += effect * ((values.group == "p") & (values.channel == names[1]))
    layout = replace(layout, measures=["a"], labels={"a": "A"})
    table = channel_effects_table(values, rechecks_of(values), judge_of(design, layout))
    assert table.note.iloc[-1].endswith("with values that differ")
    opening = f"Channels that differ, 1 of 7: {names[1]}." if passing else "None of the 7"
    assert marked_channels(table).startswith(opening)
    for verdict, is_news in [("not shown", passing), ("lower", False)]:
        said = single_channels(table, pd.DataFrame({"measure": ["a"], "verdict": verdict}), layout)
        assert said == (f"Single channels do differ: A at {names[1]}." if is_news else "")

    sites = [site_of(name, SPHERE).tolist() if "Cz" in names else None for name in names]
    positions = scalp_positions(names, [Report("s", "", "", channels=names, positions=sites)])
    assert positions.right.count() == (7 if "Cz" in names else 0)
    axes = maps_figure(table, positions, comparisons_of(layout)[0], layout).axes[0]
    marks = [line for line in axes.lines if line.get_markerfacecolor() == "white"]
    points = pd.DataFrame([xy for line in marks for xy in line.get_xydata()]).to_numpy()
    marked = [[0, 0 if "Cz" in names else 1]] if effect < 0 else []
    np.testing.assert_allclose(points.reshape(-1, 2), np.reshape(marked, (-1, 2)), atol=0.01)
