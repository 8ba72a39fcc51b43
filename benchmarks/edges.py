"""Time the verdicts on the edges of 248 sensors in 132 subjects, beside nilearn and bctpy."""

import io
import tempfile
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import duration, report, say, timed_once, workflow
from eeginfo.arrays import Floats
from eeginfo.publishing.tsv import read_table
from eeginfo.recordings.writing import write_edf
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.networks.weights import edge_weights

SUBJECTS, SENSORS, SFREQ, SECONDS = 132, 248, 128, 20
PERMUTATIONS = 9999
# bctpy tests each edge in a Python loop, so it is timed on this many permutations.
BCT_PERMUTATIONS = 5
# In every second subject, each of these first sensors follows the one before it.
COUPLED = 4
# The number of groups, and the covariates.
DESIGNS = {
    "two groups": (2, []),
    "two groups, adjusted for age": (2, ["age"]),
    "four groups, in six comparisons": (4, []),
}
TARGET = "results/networks/edge_effects.tsv"


def write_recordings(folder: Path) -> None:
    rng, names = np.random.default_rng(0), [f"A{sensor}" for sensor in range(SENSORS)]
    for subject in range(SUBJECTS):
        x = rng.normal(size=(SFREQ * SECONDS, SENSORS))
        if subject % 2:
            source = rng.normal(scale=2, size=len(x))
            x[:, :COUPLED] += np.transpose([np.roll(source, lag) for lag in range(COUPLED)])
        write_edf(folder / f"{subject}.edf", 10 * x, SFREQ, names)


def time_design(folder: Path, name: str) -> None:
    """Build the graphs, and then time a run that has only the verdicts left to write."""
    groups, covariates = DESIGNS[name]
    subjects = np.arange(SUBJECTS)
    sheet = {
        "subject": subjects,
        "group": subjects % groups,
        "age": np.random.default_rng(0).integers(20, 70, SUBJECTS),
        "path": [f"{subject}.edf" for subject in subjects],
    }
    pd.DataFrame(sheet).to_csv(folder / "sheet.csv", index=False)
    settings = {"methods": ["pli"], "covariates": covariates, "permutations": PERMUTATIONS}
    config = {"networks": {"recordings": "sheet.csv", **settings}}
    workflow(folder, config, TARGET)
    (folder / TARGET).unlink()
    report(f"Edges, components and measures of {name}", workflow(folder, config, TARGET))


def with_nilearn(graphs: Floats, groups: Floats) -> Floats:
    """Return each edge's p-value, corrected by the largest t."""
    from nilearn.mass_univariate import permuted_ols

    result = permuted_ols(
        groups[:, None], edge_weights(graphs), n_perm=PERMUTATIONS, random_state=0, verbose=0
    )
    return 10 ** -result["logp_max_t"][0]


def with_bctpy(graphs: Floats, groups: Floats) -> None:
    from bct import nbs_bct

    sides = (graphs[groups == group].T for group in (0, 1))
    with redirect_stdout(io.StringIO()):
        nbs_bct(*sides, thresh=3, k=BCT_PERMUTATIONS, seed=0)


def time_peers(folder: Path) -> None:
    """Time the peers on the graphs of two groups, and check that the planted edges are found."""
    results = folder / "results/networks"
    graphs = np.load(results / "pli/alpha1/graphs.npz")["full"]
    groups = read_table(results / "design.tsv")["group"].to_numpy(dtype=float)
    p, seconds = timed_once(partial(with_nilearn, graphs, groups))
    found = np.array([read_table(folder / TARGET)["p_corrected"], p]) <= LEVEL
    is_planted = np.triu_indices(SENSORS, 1)[1] < COUPLED
    np.testing.assert_equal(found[:, is_planted], True)
    ours, theirs = found[:, ~is_planted].sum(axis=1)
    say(
        f"nilearn, the edges alone: {duration(seconds)}. Both find all {is_planted.sum()} planted "
        f"edges; eeginfo finds {ours} others, and nilearn {theirs}"
    )
    seconds = timed_once(partial(with_bctpy, graphs, groups))[1] / (BCT_PERMUTATIONS + 1)
    say(f"bctpy, the components alone: {duration(seconds)} for each permutation")


def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_recordings(folder)
        for design in DESIGNS:
            time_design(folder, design)
            if design == "two groups":
                time_peers(folder)
