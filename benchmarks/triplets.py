"""Time interaction information against hoi and thoi, and measure the pooled null's error rate."""

import math
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

import eeginfo
from benchmarks.harness import compare, say
from eeginfo.arrays import Floats, standardise
from eeginfo.studies.triplets.estimators import Binned, Estimator, Gaussian
from eeginfo.studies.triplets.significance import shuffles_needed


def with_hoi(x: Floats) -> Floats:
    import jax
    from hoi.metrics import Oinfo

    jax.config.update("jax_enable_x64", True)
    return np.ravel(Oinfo(x, verbose="error").fit(minsize=3, maxsize=3, method="gauss"))


def with_thoi(x: Floats, triplets: Any) -> Floats:
    import torch
    from thoi.measures.gaussian_copula import nplets_measures

    torch.set_num_threads(1)
    # Given a covariance, it skips its copula transform and bias correction.
    measures = nplets_measures(
        torch.tensor(np.corrcoef(x.T)), triplets, covmat_precomputed=True, verbose=50
    )
    return measures[:, 0, 2].numpy() / math.log(2)


def pooling_error(name: str, estimator: Estimator, triplets: int) -> None:
    """Estimate each triplet's chance to pass the pooled threshold, from 50,000 shuffles."""
    rng, level = np.random.default_rng(0), 0.025 / triplets
    pooled = np.array(list(estimator.shuffled(shuffles_needed(50_000, triplets, 0.05), rng)))
    brute = np.array(list(estimator.shuffled(50_000, rng)))
    low, high = np.quantile(pooled, [level, 1 - level])
    passed = (brute < low) | (brute > high)
    relative_levels = passed.mean(axis=0) / (2 * level)
    say(
        f"Pooled null, {name}: family-wise error {passed.any(axis=1).mean():.3f}; a triplet's own "
        f"level is {relative_levels.min():.2f} to {relative_levels.max():.2f} times its share"
    )


def main(data: Path) -> None:
    import torch

    grid = next(v for k, v in scipy.io.loadmat(data / "ecog/sz3_pre.mat").items() if k[0] != "_")
    x = np.ascontiguousarray(standardise(grid[::2, :64]))  # hoi does not centre the data
    ours, work = partial(eeginfo.interaction_information, x), "41,664 Gaussian triplets"
    with_hoi(x)  # compiles
    compare(work, ours, "hoi", partial(with_hoi, x), atol=1e-5)
    compare(
        work,
        ours,
        "thoi",
        partial(with_thoi, x, torch.tensor(list(combinations(range(64), 3)))),
        atol=1e-5,
    )
    pooling_error("Gaussian, 8 contacts", Gaussian([x[:, :8]]), 56)
    pooling_error("binned, 8 contacts", Binned([x[:, :8]]), 56)
