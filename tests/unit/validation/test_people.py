from dataclasses import replace

import mne
import numpy as np
import pytest
from scipy import signal

from eeginfo.validation.contrast import changes, head
from eeginfo.validation.contrast.people import SFREQ, Person

PERSON = Person.draw(np.random.default_rng(0))
SILENCE = np.zeros((30 * SFREQ, len(head.ELECTRODES)))


def recorded(person=PERSON, seconds=30):
    return person.record(np.random.default_rng(1), seconds)


def at(x, *sites):
    return x[..., [head.ELECTRODES.index(site) for site in sites]].squeeze()


def band_power(x, low, high):
    hertz, power = signal.welch(x, SFREQ, nperseg=2 * SFREQ, axis=0)
    return power[(low <= hertz) & (hertz <= high)].mean(axis=0)


@pytest.mark.parametrize("skull", [0.05, 0.08])
def test_the_potentials_are_those_of_mne(skull):
    rng, metres = np.random.default_rng(0), 0.09
    places, moments = 0.7 * head.unit(rng.normal(size=(6, 3))), rng.normal(size=(6, 3))
    sites = dict(zip(head.ELECTRODES, metres * head.POSITIONS, strict=True))
    info = mne.create_info(head.ELECTRODES, SFREQ, "eeg")
    info.set_montage(mne.channels.make_dig_montage(sites, coord_frame="head"))
    with mne.use_log_level("error"):
        radii = head.SKULL_RADIUS - skull, head.SKULL_RADIUS, 1
        sphere = mne.make_sphere_model(
            (0, 0, 0), metres, relative_radii=radii, sigmas=(1, head.SKULL_CONDUCTIVITY, 1)
        )
        dipoles = mne.setup_volume_source_space(
            pos={"rr": metres * places, "nn": head.unit(places)}
        )
        lead = mne.make_forward_solution(info, None, dipoles, sphere)["sol"]["data"]
    expected = np.einsum("edk,dk->de", lead.reshape(len(sites), -1, 3), moments) * metres**2
    found = head.potentials(places, moments, skull=skull)
    np.testing.assert_allclose(found, expected, atol=0.01 * np.abs(expected).max())


def test_the_sites_are_those_of_mne():
    montage = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    cosines = [head.unit(montage[name]) @ head.SITES[name] for name in head.SCALP]
    assert len(cosines) == 19
    assert min(cosines) > np.cos(np.radians(2))


def test_a_recording_has_alpha_at_the_back_and_linked_ears():
    x = recorded()
    np.testing.assert_allclose(at(x, "A1"), -at(x, "A2"), atol=1e-9)
    alpha = band_power(x, 8, 13)
    assert at(alpha, "O1", "O2").min() > 2 * at(alpha, "Fp1", "Fp2").max()


def test_the_background_falls_by_its_exponent():
    x = at(recorded(replace(PERSON, exponent=1, microvolts=100), seconds=120), "Cz")
    assert band_power(x, 40, 50) / band_power(x, 80, 100) == pytest.approx(2, rel=0.15)


def test_coupling_joins_distant_channels():
    apart, joined = (recorded(replace(PERSON, coupling=share, alpha=0)) for share in (0, 1))
    coherences = [
        signal.coherence(*at(x, "F3", "P4").T, SFREQ, nperseg=SFREQ)[1][5:15].mean()
        for x in (apart, joined)
    ]
    assert coherences[1] > coherences[0] + 0.2


def test_a_time_constant_halves_the_power_at_its_corner():
    x = np.sin(np.arange(len(SILENCE))[:, None] / SFREQ / 0.1)
    filtered = changes.time_constant(0.1)(x, np.random.default_rng(0))
    assert filtered.var() / x.var() == pytest.approx(0.5, rel=0.02)


def test_a_bridge_joins_two_neighbours_and_leaves_the_rest():
    x = recorded()
    bridged = changes.bridge(x, np.random.default_rng(0))
    first, second = np.flatnonzero((bridged != x).any(axis=0))
    assert head.POSITIONS[first] @ head.POSITIONS[second] > np.cos(np.radians(40))
    assert np.corrcoef(bridged[:, first], bridged[:, second])[0, 1] > 0.99


def test_blinks_fade_to_the_back_and_saccades_oppose_the_sides():
    rng = np.random.default_rng(0)
    peaks = changes.blinks(20)(SILENCE, rng).max(axis=0)
    assert (np.diff(at(peaks, "Fp1", "F3", "C3", "P3")) < 0).all()
    left, right, middle = at(changes.saccades(SILENCE, rng), "F7", "F8", "Cz").T
    assert np.corrcoef(left, right)[0, 1] == pytest.approx(-1)
    assert middle.std() < 0.1 * left.std()


@pytest.mark.parametrize("response", [changes.blinks_after, changes.evoked_wave("Pz")])
def test_a_response_follows_its_stimuli(response):
    x = response(SILENCE, np.arange(1.0, 29), np.random.default_rng(0))
    average = at(x, "Pz").reshape(-1, SFREQ).mean(axis=0)
    assert 0.35 < average.argmax() / SFREQ < 0.55
