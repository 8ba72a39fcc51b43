"""Clocks, memory gauges and real data for the benchmarks."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core import bundle
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.studies.contrast.simulation import CHANNELS

Result = TypeVar("Result")

# Quick calls are repeated for this long, and the fastest counts, for a peer as for eeginfo.
REPEAT_SECONDS = 2


def timed_once(call: Callable[[], Result]) -> tuple[Result, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def timed(call: Callable[[], Result]) -> tuple[Result, float]:
    times: list[float] = []
    while sum(times) < REPEAT_SECONDS:
        result, seconds = timed_once(call)
        times.append(seconds)
    return result, min(times)


def compare(
    work: str,
    ours: Callable[[], Any],
    peer_name: str,
    peer: Callable[[], Any],
    atol: float = 1e-9,
    value_of: Callable[[Any], Any] = np.asarray,
) -> float:
    """Returns eeginfo's time."""
    ours()  # compiles, or loads the compiled code
    (value, seconds), (expected, peer_seconds) = timed(ours), timed(peer)
    np.testing.assert_allclose(value_of(value), expected, rtol=0, atol=atol)
    say(
        f"{work}: {duration(seconds)}; {peer_name} {duration(peer_seconds)}; "
        f"{peer_seconds / seconds:,.1f} times"
    )
    return seconds


def duration(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.1f} s"


def say(text: str) -> None:
    print(text, flush=True)


def segment(path: Path, channels: Sequence[str] | None = CHANNELS, samples: int = 9600) -> Floats:
    preparation = Preparation(
        list(channels) if channels else None, samples, [1, None], None, {"v": Variant()}
    )
    return prepare(Source("s", "c", str(path), 0), preparation)[0][0].x


def measured(command: Sequence[str], folder: Path) -> tuple[float, float, str]:
    """Seconds, the peak memory in MB of the largest process, and the output."""
    # A fresh parent, since a child starts out with the peak of the process that forked it.
    gauge = (
        "import resource, subprocess, sys; code = subprocess.call(sys.argv[1:]); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(code)"
    )
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", gauge, *command], cwd=folder, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stderr)
    return (
        time.perf_counter() - start,
        int(done.stdout.split()[-1]) / 1024,
        done.stdout + done.stderr,
    )


def workflow(folder: Path, config: dict[str, Any], *options: str) -> tuple[float, float, str]:
    (folder / "config.json").write_text(json.dumps(config))
    command = [sys.executable, "-m", "snakemake", f"--snakefile={bundle.SNAKEFILE}", "--cores=2"]
    return measured([*command, "--configfile=config.json", *options], folder)


def report(work: str, run: tuple[float, float, str]) -> None:
    say(f"{work}: {duration(run[0])}, largest process {run[1]:,.0f} MB")
