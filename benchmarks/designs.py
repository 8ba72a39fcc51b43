"""All statistics of a 2 x 2 design with 20 measures and two variants."""

import sys
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.harness import compare, duration, measured, report, say, timed_once
from eeginfo.core import bundle
from eeginfo.inference.associations import correlate
from eeginfo.inference.models import fit_models
from eeginfo.inference.options import Resampling
from eeginfo.stats.effects import estimate_group_effect
from eeginfo.stats.groups import hedges_g
from eeginfo.studies.contrast.designs.datasets import measures_dataset, paired_dataset
from eeginfo.studies.contrast.effects.prediction import prediction_table
from eeginfo.studies.contrast.effects.ranking import ranking_table
from eeginfo.studies.contrast.effects.screening import screened_scores
from eeginfo.studies.contrast.effects.tables import (
    comparisons_table,
    effects_table,
    kendall_table,
    wilcoxon_table,
)
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.values.band_powers import BANDS

MEASURES, VARIANTS = [f"m{number}" for number in range(20)], ["present", "removed"]
NAMES = {name: name for name in MEASURES}
LAYOUT = Layout(
    ["x", "y"], VARIANTS, MEASURES, NAMES, NAMES, 0.95, "qn", True, ["p", "c"], ["age"], ["age"]
)
RESAMPLING = Resampling(1, 10_000, 0.95)


def main(data: Path) -> None:
    first, second = np.random.default_rng(0).normal(size=(2, 46))

    def ours() -> tuple[float, float]:
        effect = estimate_group_effect(first, second, np.random.default_rng(0))
        return effect.ci_low, effect.ci_high

    def scipys() -> tuple[float, float]:
        result = stats.bootstrap((first, second), lambda a, b, axis: hedges_g(a, b))
        return tuple(result.confidence_interval)

    compare("BCa interval of g, 46 and 46", ours, "SciPy", scipys, atol=0.04)
    for subjects in (92, 920):
        run = measured([sys.executable, "-m", __name__, str(subjects)], bundle.SNAKEFILE.parent)
        say("\n".join(run[2].splitlines()[:-1]))
        report(f"All statistics of {subjects} subjects, on one core", run)


def all_statistics(subjects: int) -> None:
    rng, names = np.random.default_rng(0), [f"s{number}" for number in range(subjects)]
    design = pd.DataFrame(product(names, LAYOUT.conditions), columns=["subject", "condition"])
    design["group"] = np.repeat(LAYOUT.groups, subjects)
    design["age"] = np.repeat(rng.integers(20, 70, subjects), 2).astype(str)

    def filled(column: str, levels: list[str]) -> pd.DataFrame:
        scores = pd.DataFrame(product(VARIANTS, levels), columns=["variant", column])
        table = design[["subject", "condition"]].merge(scores, how="cross")
        return table.assign(value=rng.normal(size=len(table)) + 0.5 * (table["condition"] == "x"))

    values, powers = filled("measure", MEASURES), filled("band", list(BANDS))
    dataset = measures_dataset(values, design, LAYOUT)
    pairs = paired_dataset(values, names, LAYOUT)
    steps = {
        "screening": lambda: screened_scores(values, design, LAYOUT.conditions, 1.5),
        "the paper's effects": lambda: effects_table(pairs, LAYOUT.robust_scale, RESAMPLING),
        "the paper's tests": lambda: wilcoxon_table(pairs, RESAMPLING),
        "Kendall's tau": lambda: kendall_table(pairs),
        "comparisons": lambda: comparisons_table(dataset, RESAMPLING),
        "ranking": lambda: ranking_table(dataset, LAYOUT.robust_scale, RESAMPLING),
        "models": lambda: fit_models(dataset),
        "associations": lambda: correlate(dataset, LAYOUT.scores, RESAMPLING.confidence),
        "prediction": lambda: prediction_table(values, powers, design, LAYOUT, RESAMPLING.seed),
    }
    say("; ".join(f"{name} {duration(timed_once(step)[1])}" for name, step in steps.items()))


if __name__ == "__main__":
    all_statistics(int(sys.argv[1]))
