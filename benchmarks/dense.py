"""C_N and ψ on dense montages."""

import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import eeginfo
from benchmarks import plain
from benchmarks.harness import compare, duration, say, segment, timed_once
from eeginfo.arrays import Floats
from eeginfo.gaussian.halves import Losses
from eeginfo.gaussian.synergy import joint_factor, loss_without, synergy_of_model
from eeginfo.gaussian.var import fit_var


def psi_at_bic(x: Floats) -> float:
    return eeginfo.integrated_synergy(x, eeginfo.bic_order(x))


def search_is_exact(x: Floats) -> bool:
    """Return whether the local search finds the same ψ as branch and bound."""
    model, channels = fit_var(x, eeginfo.bic_order(x)), x.shape[1]
    factor = joint_factor(model)
    omitted = Losses.of(factor, channels).search(channels // 2, np.random.default_rng(0))
    return abs(loss_without(factor, omitted, channels) - synergy_of_model(model)) < 1e-9


def main(data: Path) -> None:
    warnings.simplefilter("ignore")
    recordings = [segment(file, None, 9000) for file in sorted((data / "eyes").glob("*.edf"))]
    x = recordings[0]
    estimates: list[tuple[Any, float]] = [
        timed_once(partial(eeginfo.neural_complexity, y)) for y in recordings
    ]
    say(
        f"C_N, 64 channels: at most {duration(max(seconds for _, seconds in estimates))}, and a "
        f"standard error of {max(value.standard_error / value for value, _ in estimates):.2%}"
    )
    slowest = max(timed_once(partial(psi_at_bic, y))[1] for y in recordings)
    say(f"ψ with its BIC order, 64 channels: at most {duration(slowest)}")

    rng = np.random.default_rng(0)
    for count in (16, 20):
        subset = x[:, rng.permutation(64)[:count]]
        order = eeginfo.bic_order(subset)
        ours = partial(eeginfo.integrated_synergy, subset, order)
        peer = partial(plain.integrated_synergy, subset, order, list(range(1, order + 1)))
        compare(
            f"Exact ψ, {count} channels, order {order}",
            ours,
            "one determinant per half",
            peer,
            1e-7,
        )
        exact = sum(search_is_exact(y[:, rng.permutation(64)[:count]]) for y in recordings)
        say(
            f"The search is exact on {count} random channels in {exact} of {len(recordings)} "
            "recordings"
        )
    files = sorted((data / "schizophrenia").glob("*.edf"))
    exact = sum(search_is_exact(segment(file, None, 7000)) for file in files)
    say(f"The search is exact on a 16-channel montage in {exact} of {len(files)} recordings")
