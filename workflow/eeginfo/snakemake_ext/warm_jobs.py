"""Start local jobs as copies of a process that has already imported their packages.

Importing takes longer than most jobs work. Each job is still a process of its own.
"""

import atexit
import os
import socket
import subprocess
import sys
from contextlib import suppress
from typing import Any

from eeginfo.core.orphans import name_the_run
from eeginfo.snakemake_ext import compatibility
from eeginfo.snakemake_ext.rules import is_ours

COMMON = ["numpy.random", "pandas", "snakemake.iocontainers", "snakemake.logging"]
# A job's receipt names all of its process's, so none that only a few jobs use.
MODULES = {
    "numerics": ["scipy.linalg", "scipy.signal", "scipy.stats", "numba"],
    "figures": [
        *("matplotlib.figure", "matplotlib.backends.backend_agg", "PIL.PngImagePlugin"),
        *("matplotlib.backends.backend_pdf", "eeginfo.publishing.fonts"),
    ],
}
# Those that Snakemake sets to a job's threads.
THREADS = [
    *("OMP_NUM_THREADS", "GOTO_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMEXPR_NUM_THREADS"),
]


class WarmProcess:
    def __init__(self, modules: list[str]) -> None:
        self._requests, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        command = [sys.executable, "-P", "-m", "eeginfo.core.warm_process", str(theirs.fileno())]
        with theirs:
            self._process = subprocess.Popen(
                [*command, *COMMON, *modules],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                env=os.environ | dict.fromkeys(THREADS, "1"),
            )
        self._was_used = False
        atexit.register(self.end)

    def end(self) -> None:
        """Waiting makes the jobs' time and memory count as the run's."""
        self._requests.close()
        if not self._was_used:
            self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=2)

    def run(self, script: str) -> int | None:
        """The script's exit code. None if this process is gone, and so cannot have started it."""
        if self._process.poll() is not None:
            return None
        self._was_used = True
        reading, writing = os.pipe()
        with suppress(OSError):
            socket.send_fds(self._requests, [os.fsencode(script)], [writing])
        os.close(writing)
        with os.fdopen(reading, "rb") as answer:
            return int(answer.read() or 1)


_started: dict[str, WarmProcess] = {}


def warm_up(workflow: Any) -> None:
    """Import on another core while the run is planned. A module's jobs start cold."""
    if workflow.is_main_process:
        name_the_run(
            is_local=not compatibility.missing(compatibility.WARM_JOBS) and workflow.local_exec
        )
    will_run = (
        _can_fork(workflow) and workflow.is_main_process and not workflow.output_settings.dryrun
    )
    if will_run and workflow.modifier.parent_modifier is None:
        _warm("numerics")


def start_jobs_warm(workflow: Any) -> None:
    if not _can_fork(workflow):
        return
    from snakemake.script import PythonScript

    rules = {job.rule for job in workflow.dag.needrun_jobs()}
    kinds = {rule.name: _kind(rule) for rule in rules if is_ours(rule)}
    for kind in set(_started) - set(kinds.values()):
        _started.pop(kind).end()
    warm = {kind: _warm(kind) for kind in set(kinds.values())}
    execute_cold = PythonScript.execute_script

    def execute(script: Any, fname: str, edit: bool = False) -> None:
        is_usual = script.threads == 1 and not (script.shadow_dir or script.bench_record or edit)
        can_fork = is_usual and script.rulename in kinds
        code = warm[kinds[script.rulename]].run(fname) if can_fork else None
        if code is None:
            execute_cold(script, fname, edit)
        elif code:
            raise subprocess.CalledProcessError(code, f"{sys.executable} {fname}")

    PythonScript.execute_script = execute


def _can_fork(workflow: Any) -> bool:
    """Only on Linux: elsewhere a fork is not safe once the system's libraries are loaded."""
    if compatibility.missing(compatibility.WARM_JOBS):
        return False
    is_plain = workflow.local_exec and not workflow.deployment_settings.deployment_method
    return sys.platform == "linux" and is_plain and not os.environ.get("EEGINFO_COLD_JOBS")


def _warm(kind: str) -> WarmProcess:
    if kind not in _started:
        _started[kind] = WarmProcess(MODULES[kind])
    return _started[kind]


def _kind(rule: Any) -> str:
    return "figures" if str(rule.conda_env).endswith("figures.yaml") else "numerics"
