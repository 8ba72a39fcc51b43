"""The connectivity graph of one segment, by one method in one band."""

import importlib
import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import signal, special

from eeginfo.arrays import Floats, standardise
from eeginfo.core.kernels import kernel
from eeginfo.errors import NotComputable
from eeginfo.recordings.epoching import filters
from eeginfo.recordings.segment import Segment
from eeginfo.studies.networks.embedding import default_delays, embed, ragwitz
from eeginfo.studies.networks.methods import pair_measure
from eeginfo.studies.networks.neural_gas import smallest_codebook
from eeginfo.studies.networks.settings import Symbolisation
from eeginfo.studies.networks.topology import orthogonal_trees, spanning_tree

# A sine of the phase difference under this is rounding error: copies of a signal have no lag.
NO_LAG = 1e-9


def build_graph(
    segment: Segment,
    method: str,
    edges: Sequence[float],
    filter_order: int,
    symbolisation: Symbolisation | None = None,
    rng: np.random.Generator | None = None,
) -> dict[str, Floats]:
    """Return a segment's arrays for graphs.npz: `full`, `omst`, `trees`, `mst` and the method's.

    `edges` are the band's, in Hz. Only the method "smi" needs the last two arguments.
    """
    if method == "pli":
        graph = {"full": pli_graph(segment.x, segment.sfreq, edges, filter_order)}
    elif method != "smi":
        graph = {"full": measure_graph(segment, method, edges, filter_order)}
    elif symbolisation and rng:
        graph = symbolic_graph(segment.x, segment.sfreq, edges, filter_order, symbolisation, rng)
    else:
        raise ValueError("the method smi needs `symbolisation` and `rng`")
    # Debiased estimates fall below 0 by chance. Such an edge has no length, so no tree takes it.
    positive = graph["full"].clip(min=0)
    omst, trees = orthogonal_trees(positive)
    return graph | {"omst": omst, "trees": np.array(trees), "mst": spanning_tree(positive)}


def measure_graph(segment: Segment, name: str, edges: Sequence[float], filter_order: int) -> Floats:
    """Return the weights that a built-in measure of pairs gives, with 0 on the diagonal.

    A measure with the parameter `band` gets the edges there, and any other a band-passed signal.
    """
    measure = pair_measure(name)
    if not measure:
        raise ValueError(f"{name} is no built-in measure of pairs")
    x, sfreq = segment.x, segment.sfreq
    arguments = measure.defaults | {key: getattr(segment, key) for key in measure.segment_settings}
    if "band" in arguments:
        arguments["band"] = edges
    else:
        x = filters.apply(x, filters.band_pass(edges, sfreq, filter_order))
    if "delay_seconds" in arguments:
        arguments["delay_seconds"] = pattern_delay(sfreq, edges[1]) / sfreq
    pairs = importlib.import_module(f"eeginfo.measures.{name}").pairs(x, sfreq, **arguments)
    upper = np.triu(pairs, 1)
    if not np.isfinite(upper).all():
        names = segment.channels or [str(number + 1) for number in range(len(upper))]
        first, second = (names[index] for index in np.argwhere(~np.isfinite(upper))[0])
        raise NotComputable(
            f"the channels {first} and {second} have no value, since one is flat or follows "
            "exactly from the other in this band. Widen the band, or leave one of them out"
        )
    return upper + upper.T


def pattern_delay(sfreq: float, high: float) -> int:
    """Return the longest delay, in samples, at which wSMI's own low-pass keeps `high` Hz.

    >>> pattern_delay(250, 10)  # 32 ms, as King et al. took for up to 10 Hz
    8
    """
    delay = math.floor(sfreq / (3 * high))
    if not delay:
        raise NotComputable(
            f"it sees only frequencies up to a third of the sampling rate, {sfreq / 3:.3g} Hz. "
            "Leave the band or the method out"
        )
    return delay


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
