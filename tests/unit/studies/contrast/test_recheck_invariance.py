"""What the values in rechecks.tsv must not depend on."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from eeginfo.core.findings import Findings
from eeginfo.inference.confounds.alterations import (
    Request,
    average_reference,
    with_highpass,
)
from eeginfo.inference.confounds.requests import flagged_requests
from eeginfo.inference.design import Design
from eeginfo.measuring.loading import load_compute
from eeginfo.measuring.selection import choose_measures
from eeginfo.studies.contrast.values.assessment import assess_recordings
from eeginfo.studies.contrast.verdicts.noise_levels import noise_shortfalls
from eeginfo.studies.contrast.verdicts.rechecks import analysis_for, recheck_recordings
from eeginfo.studies.contrast.verdicts.requested_rechecks import recheck_requested
from support import CHANNELS, coloured_noise, segment_of


def measures(*names):
    chosen = choose_measures(names, [], {}, {"seed": 1}, Findings())
    calls = [measure.call(name, "mean") for name, measure in chosen.items()]
    return [(load_compute(Path(call.file)), call) for call in calls]


def epoch(seed, **fields):
    x = coloured_noise(seed, 500)
    return segment_of(x + x[:, :1], channels=CHANNELS, **fields)


def two_conditions():
    """Return a subject's epochs. Each condition has two files, and the second is noisier."""
    places = [(c, path, start) for c in "ab" for path in "xy" for start in (0, 5)]
    segments = [epoch(n, condition=c, path=p, start=t) for n, (c, p, t) in enumerate(places)]
    rng = np.random.default_rng(0)
    return segments[:4] + [
        replace(s, x=s.x + s.x.std() * rng.normal(size=s.x.shape)) for s in segments[4:]
    ]


def rechecked(segments, seed=1):
    shortfalls = noise_shortfalls(list(assess_recordings(segments, 1, pool=False)), {})
    values = recheck_recordings(
        measures("c_n", "psi_p1", "lz_channels"), segments, shortfalls, seed
    )
    return {(v.condition[-1], v.analysis, v.measure): v.value for v in values}


def renamed(segments):
    return [
        replace(s, subject="sub-s", condition=f"task-{s.condition}", path=f"data/{s.path}")
        for s in segments
    ]


def other_channel_order(segments):
    return [replace(s, x=s.x[:, ::-1].copy(), channels=s.channels[::-1]) for s in segments]


def rounded_otherwise(segments):
    rng = np.random.default_rng(1)
    return [replace(s, x=s.x * rng.normal(1, 1e-12, s.x.shape)) for s in segments]


def other_row_order(segments):
    return segments[::-1]


@pytest.mark.parametrize(
    "change", [renamed, other_channel_order, rounded_otherwise, other_row_order]
)
def test_rechecks_and_floors_depend_only_on_the_signals(change):
    expected = rechecked(two_conditions())
    assert len(expected) == 2 * (3 + 3 + 2)
    assert rechecked(change(two_conditions())) == pytest.approx(expected, rel=1e-9)


def test_the_seed_changes_only_what_needs_noise():
    first, second = (rechecked(two_conditions(), seed) for seed in (1, 2))
    assert first["a", "low_band", "lz_channels"] == second["a", "low_band", "lz_channels"]
    assert first["a", "equal_noise", "c_n"] != second["a", "equal_noise", "c_n"]
    assert first["a", "equal_noise", "c_n"] == pytest.approx(
        second["a", "equal_noise", "c_n"], rel=0.15
    )


def requested(segment, analysis):
    chosen = measures("c_n", "psi_p1", "alpha_power", "higuchi", "evoked_amplitude")
    values = recheck_requested(chosen, [segment], [Request("s", "c", analysis)])
    return {value.measure: value.value for value in values}


@pytest.mark.parametrize("core", [[], [0, 1, 2], [3, 2, 1, 0]])
def test_under_the_average_reference_no_measure_depends_on_the_recorded_one(core):
    segment = epoch(0, core=core)
    other = replace(segment, x=segment.x + 3 * coloured_noise(1, 500)[:, :1])
    expected = requested(segment, "average_reference")
    assert np.isfinite(list(expected.values())).sum() == 5
    assert requested(other, "average_reference") == pytest.approx(expected)


def test_the_channel_that_the_average_reference_costs_does_not_depend_on_the_order():
    (other,) = other_channel_order([epoch(0)])
    assert requested(other, "average_reference") == pytest.approx(
        requested(epoch(0), "average_reference")
    )


def test_the_mean_amplitude_under_the_average_reference_is_exactly_zero():
    assert requested(epoch(0), "average_reference")["evoked_amplitude"] == 0


def test_a_single_channel_has_no_average_reference():
    assert average_reference(segment_of(np.ones((100, 1)), channels=["Cz"])) is None


def test_equal_gain_removes_gains_and_keeps_a_change_of_the_spectrum():
    segment = epoch(0)
    expected = requested(segment, "equal_gain")
    scaled = replace(segment, x=segment.x * [0.7, 1, 3, 20])
    assert requested(scaled, "equal_gain") == pytest.approx(expected)
    alpha = segment.x.std() * np.sin(2 * np.pi * np.arange(500) / 10)[:, None]
    with_alpha = requested(replace(segment, x=segment.x + alpha), "equal_gain")
    assert with_alpha["alpha_power"] > expected["alpha_power"] + 0.1


def test_the_high_pass_is_a_causal_butterworth_filter_of_first_order():
    segment = epoch(0)
    expected = signal.lfilter(*signal.butter(1, 1.6, "highpass", fs=100), segment.x, axis=0)
    np.testing.assert_allclose(with_highpass(segment, 1.6).x[200:], expected[200:], atol=1e-6)


def test_only_the_recordings_of_a_flagged_comparison_are_requested():
    groups = np.repeat(["a", "b", "c"], 14)
    table = pd.DataFrame(
        {"subject": [f"s{n}" for n in range(42)], "condition": "c", "group": groups}
    )
    design = Design(table, ["c"], ["a", "b", "c"])
    spread = np.tile(np.linspace(-0.1, 0.1, 14), 3)
    assert not flagged_requests(table.assign(roll_off=spread), design)

    requests = flagged_requests(table.assign(roll_off=spread - (groups == "c")), design)
    cutoffs = {
        (f"{r.analysis}: {r.only_for}", design.group_of[r.subject]): r.cutoff > 0 for r in requests
    }
    analyses = {name for name, _ in cutoffs}
    ab, ac, bc = (analysis_for(c, "equal_highpass", analyses) for c in design.comparisons)
    assert ab not in analyses
    assert cutoffs == {(ac, "a"): True, (ac, "c"): False, (bc, "b"): True, (bc, "c"): False}
