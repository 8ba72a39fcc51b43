"""The connectivity graph of one segment, by one method in one band."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import signal, special

from eeginfo.arrays import Floats, standardise
from eeginfo.core.kernels import kernel
from eeginfo.errors import InputError, NotComputable, Problem
from eeginfo.measuring.call import Call
from eeginfo.measuring.loading import Compute, load_compute
from eeginfo.recordings.epoching import filters
from eeginfo.recordings.segment import Segment
from eeginfo.studies.networks.embedding import default_delays, embed, ragwitz
from eeginfo.studies.networks.methods import PAPER_METHODS, built_in_call
from eeginfo.studies.networks.neural_gas import smallest_codebook
from eeginfo.studies.networks.settings import Symbolisation
from eeginfo.studies.networks.topology import orthogonal_trees, spanning_tree

# A sine of the phase difference under this is rounding error: copies of a signal have no lag.
NO_LAG = 1e-9
# The two directions of a pair may differ by this share of the largest weight.
SYMMETRY_TOLERANCE = 1e-5


def build_graph(
    segment: Segment,
    method: str | Call,
    edges: Sequence[float],
    filter_order: int,
    symbolisation: Symbolisation | None = None,
    rng: np.random.Generator | None = None,
) -> dict[str, Floats]:
    """Return a segment's arrays for graphs.npz: `full`, `omst`, `trees`, `mst` and the method's.

    `method` is a built-in one's name, or the call of a measure file's `pairs`. `edges` are the
    band's, in Hz. Only "smi" needs the last two arguments.
    """
    if isinstance(method, str) and method not in PAPER_METHODS:
        method = built_in_call(method)
    if isinstance(method, Call):
        graph = {"full": measure_graph(segment, method, edges, filter_order)}
    elif method == "pli":
        graph = {"full": pli_graph(segment.x, segment.sfreq, edges, filter_order)}
    elif symbolisation and rng:
        graph = symbolic_graph(segment.x, segment.sfreq, edges, filter_order, symbolisation, rng)
    else:
        raise ValueError("the method smi needs `symbolisation` and `rng`")
    # Debiased estimates fall below 0 by chance. Such an edge has no length, so no tree takes it.
    positive = graph["full"].clip(min=0)
    omst, trees = orthogonal_trees(positive)
    return graph | {"omst": omst, "trees": np.array(trees), "mst": spanning_tree(positive)}


def measure_graph(
    segment: Segment, call: Call, edges: Sequence[float], filter_order: int
) -> Floats:
    """Return the weights that a measure's `pairs` gives, with 0 on the diagonal.

    If it has the parameter `band`, it gets the edges there, and otherwise a band-passed signal.
    """
    arguments = dict(call.arguments)
    if "band" in arguments:
        arguments["band"] = list(edges)
        segment = replace(segment, x=segment.x.copy())  # a user's measure may write to its input
    else:
        x = filters.apply(segment.x, filters.band_pass(edges, segment.sfreq, filter_order))
        segment = replace(segment, x=x, passband=list(edges))
    arguments |= {key: getattr(segment, key) for key in call.segment_settings}
    result = _load_pairs(call.file, call.code)(segment.x, segment.sfreq, **arguments)
    upper = np.triu(_as_weights(result, call, segment.x.shape[1]), 1)
    if not np.isfinite(upper).all():
        names = segment.channels or [str(number + 1) for number in range(len(upper))]
        first, second = (names[index] for index in np.argwhere(~np.isfinite(upper))[0])
        raise NotComputable(
            f"the channels {first} and {second} have no value, as when one follows exactly from "
            "the other, or the band is too narrow for the sampling rate"
        )
    return upper + upper.T


@cache
def _load_pairs(file: str, _code: str) -> Compute:
    """Load a file's `pairs` once for each version of its code."""
    return load_compute(Path(file), "pairs")


def _as_weights(result: object, call: Call, n_channels: int) -> Floats:
    """Return what `pairs` gave, if it is a real and symmetric matrix of all the channels."""
    weights = np.asarray(result)
    if weights.dtype.kind not in "biuf" or weights.shape != (n_channels, n_channels):
        given = f"{weights.dtype} of shape {weights.shape}" if weights.ndim else repr(result)
        cause = f"`pairs` returned {given}, not {n_channels} x {n_channels} real numbers."
        raise InputError(Problem("bad_pairs", cause, place=call.file))
    weights = np.where(np.ma.getmask(np.ma.asarray(result)), np.nan, weights.astype(float))
    np.fill_diagonal(weights, 0)
    rounding = SYMMETRY_TOLERANCE * np.abs(weights[np.isfinite(weights)]).max()
    if not (call.is_built_in or np.allclose(weights, weights.T, 0, rounding, equal_nan=True)):
        cause = "`pairs` returned a matrix that is not symmetric, and the graphs are undirected."
        fix = "Fill both triangles, or average the two directions."
        raise InputError(Problem("directed_pairs", cause, fix, call.file))
    return weights


def pli_graph(x: Floats, sfreq: float, edges: Sequence[float], filter_order: int) -> Floats:
    """Band-pass `x` (samples x channels) to `edges` in Hz, and return its phase lag indices."""
    return phase_lag_index(filters.apply(x, filters.band_pass(edges, sfreq, filter_order)))


def symbolic_graph(
    x: Floats,
    sfreq: float,
    edges: Sequence[float],
    filter_order: int,
    settings: Symbolisation,
    rng: np.random.Generator,
) -> dict[str, Floats]:
    """Return the symbolic mutual information of each channel pair, and how it was symbolised.

    `full` holds the weights, `k` the codebook sizes and `distortion` their distortions, each as
    channels x channels. `dimension` and `delay` are those of the embedding, which all channels
    share.
    """
    signals = standardise(filters.apply(x, filters.band_pass(edges, sfreq, filter_order)))
    period = 2 * sfreq / sum(edges)
    delays = settings.delays or default_delays(period)
    dimension, delay = ragwitz(signals, settings.dimensions, delays, period)
    vectors = [embed(channel, dimension, delay) for channel in signals.T]
    full, sizes, distortions = np.zeros((3, len(vectors), len(vectors)))
    for pair in combinations(range(len(vectors)), 2):
        pooled_vectors = np.hstack([vectors[channel] for channel in pair])
        seed = int(rng.integers(2**62))
        codebook = smallest_codebook(
            pooled_vectors, settings.max_distortion, settings.max_symbols, seed
        )
        full[pair] = normalised_information(*codebook.symbols.reshape(2, -1))
        sizes[pair], distortions[pair] = codebook.size, codebook.distortion
    matrices = {"full": full, "k": sizes, "distortion": distortions}
    return {name: upper + upper.T for name, upper in matrices.items()} | {
        "dimension": np.array(dimension),
        "delay": np.array(delay),
    }


def normalised_information(a: NDArray[np.int64], b: NDArray[np.int64]) -> float:
    """Return 2 I(A;B) / (H(A) + H(B)) of two symbol sequences, which lies between 0 and 1."""
    size = max(a.max(), b.max()) + 1
    joint = np.bincount(a * size + b, minlength=size**2).reshape(size, size) / len(a)
    marginals = special.entr(joint.sum(axis=0)).sum() + special.entr(joint.sum(axis=1)).sum()
    if not marginals:
        return 0.0
    return float(max(0, 2 * (marginals - special.entr(joint).sum()) / marginals))


def phase_lag_index(x: Floats) -> Floats:
    """Return |mean sign sin(phase difference)| of each channel pair (Stam et al. 2007).

    `x` is band-limited, as samples x channels.
    """
    cosines, sines = np.empty(x.shape[::-1]), np.empty(x.shape[::-1])
    for index, channel in enumerate(x.T):
        phase = np.angle(signal.hilbert(channel))
        cosines[index], sines[index] = np.cos(phase), np.sin(phase)
    return _mean_signs(cosines, sines)


@kernel
def _mean_signs(cosines: Floats, sines: Floats) -> Floats:
    channels, samples = cosines.shape
    pli = np.zeros((channels, channels))
    for a in range(channels):
        for b in range(a + 1, channels):
            total = 0
            for t in range(samples):
                sine = sines[a, t] * cosines[b, t] - cosines[a, t] * sines[b, t]
                total += int(sine > NO_LAG) - int(sine < -NO_LAG)
            pli[a, b] = pli[b, a] = abs(total) / samples
    return pli
