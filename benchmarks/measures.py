"""Single measures on real EEG, on one thread."""

from functools import partial
from pathlib import Path

import antropy
import numpy as np

import eeginfo
from benchmarks import plain
from benchmarks.harness import compare, duration, say, segment, timed
from eeginfo.studies.contrast.simulation import CHANNELS
from eeginfo.symbolic.component import binary_first_component


def main(data: Path) -> None:
    files = sorted((data / "eyes").glob("*.edf"))
    x = segment(files[0])
    compare(
        "BIC order, 10 x 9,600",
        partial(eeginfo.bic_order, x),
        "statsmodels",
        partial(plain.bic_order, x),
    )
    low_passed = segment(
        data / "arithmetic/Subject00_1.edf", [c.replace("Oz", "O1") for c in CHANNELS]
    )
    compare(
        "The same, ill-conditioned",
        partial(eeginfo.bic_order, low_passed),
        "statsmodels",
        partial(plain.bic_order, low_passed),
    )
    longer = np.vstack([segment(file) for file in files[:10]])
    for measure in (eeginfo.bic_order, eeginfo.neural_complexity, eeginfo.integrated_synergy):
        short, long = (timed(partial(measure, signals))[1] for signals in (x, longer))
        say(f"{measure.__name__}, ten times the samples: {long / short:.1f} times as long")

    symbols = np.concatenate([binary_first_component(segment(file)) for file in files])
    for length in (10_000, 300_000):
        part = symbols[:length]
        ours, peer = partial(eeginfo.lempel_ziv, part), partial(antropy.lziv_complexity, part)
        compare(f"LZ76, {length:,} symbols", ours, "antropy", peer)
    # Parse all symbols at each length, since the branch predictor learns a repeated short sequence.
    for length in (3000, 30_000, 300_000):
        parts = symbols[:300_000].reshape(-1, length)
        seconds = timed(partial(np.apply_along_axis, eeginfo.lempel_ziv, 1, parts))[1]
        say(f"LZ76 in parts of {length:,}: {seconds / parts.size * 1e9:.0f} ns a symbol")

    dense = segment(files[0], None)
    sixteen, many = (np.ascontiguousarray(dense[:, :count]) for count in (16, 24))
    ours_16 = partial(eeginfo.neural_complexity, sixteen)
    compare(
        "Exact C_N, 16 channels",
        ours_16,
        "one determinant per subset",
        partial(plain.neural_complexity, sixteen),
    )
    say(f"Exact C_N, 24 channels: {duration(timed(partial(eeginfo.neural_complexity, many))[1])}")
