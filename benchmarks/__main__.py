"""Time eeginfo against peer libraries, and check that the values agree. See docs/performance.md."""

import argparse
import os
from importlib import import_module
from pathlib import Path

SUITES = [
    "measures",
    "notebook",
    "entropies",
    "spectral",
    "every_channel",
    "dense",
    "triplets",
    "patients",
    "networks",
    "edges",
    "reading",
    "starting",
    "trials",
    "cleaning",
    "ica",
    "review",
    "designs",
    "whole_command",
    "default_run",
    "cohorts",
]

parser = argparse.ArgumentParser(prog="make benchmark", description=__doc__)
parser.add_argument("suites", nargs="*", help=f"some of: {', '.join(SUITES)}; by default all")
parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="the real recordings")
arguments = parser.parse_args()
if unknown := set(arguments.suites) - set(SUITES):
    parser.error(f"there is no suite {', '.join(unknown)}")
if not arguments.data.is_dir():
    parser.error(f"{arguments.data} does not exist; name the folder of recordings with --data")

# Limit the libraries to one thread, which must happen before NumPy, torch or JAX is imported.
os.environ |= dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
for suite in arguments.suites or SUITES:
    print(f"\n== {suite}", flush=True)
    import_module(f"benchmarks.{suite}").main(arguments.data.resolve())
