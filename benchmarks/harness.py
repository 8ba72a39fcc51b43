"""Timers, a memory gauge and real data for the benchmarks."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core import bundle
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.studies.contrast.simulation import CHANNELS

Result = TypeVar("Result")

# A quick call, whether eeginfo's or a peer's, is repeated for this long.
REPEAT_SECONDS = 2


class Run(NamedTuple):
    """A finished command. `peak_mb` is the peak memory of its largest process."""

    seconds: float
    peak_mb: float
    output: str


def timed_once(call: Callable[[], Result]) -> tuple[Result, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def timed(call: Callable[[], Result]) -> tuple[Result, float]:
    """Return the result of a repeated call, and its fastest time in seconds."""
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
    """Assert that eeginfo and a peer agree, print both times, and return eeginfo's in seconds."""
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
    """Return the start of a recording, high-passed at 1 Hz. `channels=None` takes them all."""
    preparation = Preparation(
        list(channels) if channels else None, samples, [1, None], None, {"v": Variant()}
    )
    return prepare(Source("s", "c", str(path), 0), preparation)[0][0].x


def measured(command: Sequence[str], folder: Path) -> Run:
    """Run a command in `folder` and measure it. Exit if it fails."""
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
    return Run(
        seconds=time.perf_counter() - start,
        peak_mb=int(done.stdout.split()[-1]) / 1024,
        output=done.stdout + done.stderr,
    )


def workflow(folder: Path, config: dict[str, Any], *options: str) -> Run:
    """Run the workflow in `folder` with this config, on two cores."""
    (folder / "config.json").write_text(json.dumps(config))
    command = [sys.executable, "-m", "snakemake", f"--snakefile={bundle.SNAKEFILE}", "--cores=2"]
    return measured([*command, "--configfile=config.json", *options], folder)


def report(work: str, run: Run) -> None:
    say(f"{work}: {duration(run.seconds)}, largest process {run.peak_mb:,.0f} MB")
