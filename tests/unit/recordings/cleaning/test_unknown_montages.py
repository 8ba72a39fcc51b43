"""Cleaning where the channels have no names, the unit is unknown, or the brain is abnormal."""

import numpy as np
import pytest
from scipy import signal

from eeginfo.errors import Problem
from eeginfo.recordings.cleaning.fitting import fit_cleanings
from eeginfo.recordings.cleaning_settings import CleaningSettings
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.quality.attrition import count_kept_data, loss_warnings
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Source, Variant
from support import SFREQ, coloured_noise

SECONDS, COUNT = 120, 12
TIME = np.arange(SECONDS * SFREQ) / SFREQ
FRONT = np.array([1, 0.95, 0.4, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05, 0.05, 0, 0])
UNKNOWN = CleaningSettings(eyes="unnamed", reject="relative")


@pytest.fixture
def cleaned(tmp_path):
    def clean(x, steps=UNKNOWN):
        np.save(tmp_path / "x.npy", x)
        source, segments = Source("s", "c", str(tmp_path / "x.npy"), 0, sfreq=SFREQ), []
        preparation = Preparation(
            None,
            4 * SFREQ,
            [None, None],
            None,
            {"v": Variant()},
            max_windows=ALL_WINDOWS,
            cleaning=steps,
            quality_checks=QualityChecks(epochs=True),
        )
        ((cleaning, _),) = fit_cleanings([source], preparation)
        report = stream_segments(source, preparation, segments.append, cleaning)
        return cleaning, report, np.concatenate([segment.x for segment in segments])

    return clean


def brain(seed=0):
    return coloured_noise(seed, len(TIME), COUNT) / 3


def events(shape, count=30):
    times = np.linspace(2, SECONDS - 2, count) + np.random.default_rng(1).uniform(-1, 1, count)
    return sum(shape(TIME - time) for time in times)


def blinks():
    return np.outer(events(lambda t: 150 * np.exp(-((t / 0.1) ** 2))), FRONT)


def test_plain_blinks_are_removed_without_names(cleaned):
    cleaning, report, x = cleaned(brain() + blinks())
    assert cleaning.cells["eye_components"] == 1 and not any(report.reasons)
    assert (x - brain()).var() < 0.1 * blinks().var()
    assert "eyes" not in cleaned(brain() + blinks(), CleaningSettings(reject=False))[0].parameters


BRAIN_WAVES = {
    "slow rhythm": 80 * np.sin(2 * np.pi * 0.9 * TIME),
    "single slow waves": events(lambda t: -100 * np.sin(2 * np.pi * t) * (abs(t - 0.5) < 0.5)),
    "alpha bursts": events(lambda t: 60 * np.sin(2 * np.pi * 10 * t) * np.exp(-(t**2))),
}


@pytest.mark.parametrize("pattern", [FRONT, FRONT[::-1], np.linspace(1, 0.4, COUNT)])
@pytest.mark.parametrize("wave", BRAIN_WAVES)
def test_slow_waves_and_alpha_survive(cleaned, wave, pattern):
    planted = brain() + np.outer(BRAIN_WAVES[wave], pattern)
    cleaning, _, x = cleaned(planted, CleaningSettings(eyes="unnamed", reject=False))
    assert "eyes" not in cleaning.parameters
    np.testing.assert_allclose(x, planted, atol=1e-9)


@pytest.mark.parametrize(("wave", "least"), [("slow rhythm", 0.8), ("alpha bursts", 0.98)])
def test_slow_waves_and_alpha_survive_the_removal_of_blinks(cleaned, wave, least):
    planted = np.outer(BRAIN_WAVES[wave], np.linspace(1, 0.6, COUNT))
    cleaning, _, x = cleaned(
        brain() + planted + 3 * blinks(), CleaningSettings(eyes="unnamed", reject=False)
    )
    assert "eyes" in cleaning.parameters
    assert (x * planted).sum() / (planted**2).sum() > least


@pytest.mark.parametrize("gain", [10, 1e-6])
def test_the_kept_epochs_do_not_depend_on_the_unit(cleaned, gain):
    x = (
        brain()
        + blinks()
        + np.outer(events(lambda t: 200 * np.exp(-((t / 0.5) ** 2)), 5), np.ones(COUNT))
    )
    x[5000:5200, 7] += 100 * np.random.default_rng(0).normal(size=200)
    _, report, kept = cleaned(x)
    _, scaled_report, scaled = cleaned(gain * x)
    assert any(report.reasons) and scaled_report.reasons == report.reasons
    np.testing.assert_allclose(scaled / gain, kept, atol=1e-6)


def test_inputs_at_the_rail_do_not_outvote_the_real_ones(cleaned):
    x = brain()[:, :8]
    x[:, 2:] = -187500 + 0.02 * (np.random.default_rng(0).random((len(x), 6)) < 0.05)
    cleaning, report, _ = cleaned(x)
    assert (report.channels, report.problems) == (["1", "2"], [])
    assert cleaning.findings == [f"{channel}: flat" for channel in range(3, 9)]


def test_contacts_keep_their_spikes_and_rhythms(cleaned):
    x = brain()
    x[:, 0] += events(lambda t: 2000 * signal.gausspulse(t, 15, bw=1.5), 100)
    x[:, 1] += 600 * np.sin(2 * np.pi * 7 * TIME)
    x[:, 2] = 0
    _, report, kept = cleaned(x, CleaningSettings(bad_channels="flat", eyes=False, reject=False))
    assert report.dropped == ["3"]
    np.testing.assert_allclose(kept, np.delete(x, 2, axis=1), atol=1e-9)


def report_of(subject, reasons, **fields):
    sizes = {"windows": reasons.count(""), "samples": 500, "sfreq": 100, "seconds_selected": 62}
    return Report(subject, "rest", f"{subject}.edf", reasons=reasons, **sizes | fields)


def test_a_study_without_epochs_is_advised_of_its_own_setting():
    report = report_of("a", ["", "muscle", "muscle"])
    (much,) = loss_warnings([report], {report.cell}, {}, 1, length_setting="window")
    assert much.cure.startswith("Shorter segments (`window`)")


def test_what_was_lost_is_counted_for_each_side():
    reports = [
        report_of("a", [""] * 12),
        report_of("b", [""] * 2 + ["muscle (T7)"] * 10),
        report_of("c", [], problems=[Problem("unreadable", "")], seconds_selected=np.nan),
    ]
    kept, groups = {("a", "rest"), ("b", "rest")}, {"a": "old", "b": "young", "c": "young"}
    assert [side.cells for side in count_kept_data(reports, kept, groups)] == [
        ["old, rest", "1 of 1", "1 of 1", "60 of 62"],
        ["young, rest", "1 of 2", "1 of 2", "10 of 62"],
    ]
    much, few = loss_warnings(reports, kept, groups, ALL_WINDOWS)
    assert "(83% in young, rest), most often for muscle (T7)" in much.line()
    assert "subject b rests on under 3 epochs" in few.line()
    assert not loss_warnings(reports[:1], kept, groups, ALL_WINDOWS)
    assert not loss_warnings([report_of("a", [""])], kept, groups, epochs_requested=1)
