"""The cause and the cure of a job that failed without a message of its own."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from eeginfo.snakemake_ext.progress import Failures

MEMORY = "It probably ran out of memory: use fewer `--cores`, or a smaller `shard_size`."
UNWRITTEN = (
    "a step ended without writing its results. A measure of your own may have ended its process, "
    "as `os._exit` does. On a network drive, raise `--latency-wait`."
)
UNWRITABLE = "Allow writing there, or set `results` to another folder."
CURES = {
    "MemoryError": MEMORY,
    "No space left": "Free some disk space, or set `results` to another disk.",
    "PermissionError": UNWRITABLE,
    "Read-only file system": UNWRITABLE,
    "Disk quota": "Free some of your quota, or set `results` to another disk.",
}


def causes(failures: "Failures", has_problems: bool) -> list[str]:
    """`has_problems`: some jobs have named a fault of the input."""
    if failures.was_stopped:
        return ["the run was stopped."]
    found = []
    for rule, logs in failures.logs.items():
        text = "".join(
            Path(log).read_text("utf-8", "replace") for log in logs if Path(log).exists()
        )
        if "eeginfo found " in text:
            continue
        if "SIGKILL" in "".join(failures.errors) and "Traceback" not in text:
            found.append(f"the step {rule} was killed. {MEMORY}")
        elif "Traceback" in text:
            last = text.strip().splitlines()[-1]
            unknown = f"If the cause is not in your own files, please report it with {logs[0]}."
            cure = next((cure for sign, cure in CURES.items() if sign in last), unknown)
            found.append(f"the step {rule} failed: {last.rstrip('.')}. {cure}")
        else:
            found.append(f"the step {rule} failed. Run again with --verbose to see why.")
    if found or has_problems:
        return found
    if any("latency" in error for error in failures.errors[:1]):
        return [UNWRITTEN]
    return [error.strip() for error in failures.errors[:1]] or ["the run was stopped."]
