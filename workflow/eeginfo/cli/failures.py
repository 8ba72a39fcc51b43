"""Diagnose jobs that failed without naming a problem in the input, from their logs."""

from pathlib import Path
from typing import TYPE_CHECKING

from eeginfo.core.jobs import problems_file
from eeginfo.errors import Problem

if TYPE_CHECKING:
    from eeginfo.snakemake_ext.progress import Failures

STOPPED = Problem("stopped", "the run was stopped.")
NO_OUTPUT = Problem(
    "no_output",
    "a step ended without writing its results. A measure of your own may have ended its process, "
    "as `os._exit` does.",
    "On a network drive, raise `--latency-wait`.",
)
USE_LESS_MEMORY = "It probably ran out of memory: use fewer `--cores`, or a smaller `shard_size`."
ALLOW_WRITING = "Allow writing there, or set `results` to another folder."
# The keys are Python's and the operating system's words, in the last line of a traceback.
FIXES = {
    "MemoryError": USE_LESS_MEMORY,
    "No space left": "Free some disk space, or set `results` to another disk.",
    "PermissionError": ALLOW_WRITING,
    "Read-only file system": ALLOW_WRITING,
    "Disk quota": "Free some of your quota, or set `results` to another disk.",
}


def diagnose(failures: "Failures", input_problems: dict[Path, list[Problem]]) -> list[Problem]:
    """Return a problem for each failed rule whose job did not leave any in `input_problems`.

    If no job explains the failure, fall back on Snakemake's first error.
    """
    if failures.was_stopped:
        return [STOPPED]
    was_killed = any("SIGKILL" in error for error in failures.errors)
    problems = [
        _diagnose_rule(rule, logs, was_killed)
        for rule, logs in failures.logs.items()
        if not any(problems_file(log) in input_problems for log in logs)
    ]
    if problems or input_problems:
        return problems
    if not failures.errors:
        return [STOPPED]
    if "latency" in failures.errors[0]:
        return [NO_OUTPUT]
    return [Problem("snakemake_error", failures.errors[0].strip())]


def _diagnose_rule(rule: str, logs: list[str], was_killed: bool) -> Problem:
    kind = f"step_failed: {rule}"
    output = "".join(Path(log).read_text("utf-8", "replace") for log in logs if Path(log).exists())
    if "Traceback" in output:
        exception = output.strip().splitlines()[-1]
        report_it = f"If the cause is not in your own files, please report it with {logs[0]}."
        fix = next((fix for words, fix in FIXES.items() if words in exception), report_it)
        return Problem(kind, f"the step {rule} failed: {exception.rstrip('.')}.", fix)
    if was_killed:
        return Problem(kind, f"the step {rule} was killed.", USE_LESS_MEMORY)
    return Problem(kind, f"the step {rule} failed.", "Run again with --verbose to see why.")
