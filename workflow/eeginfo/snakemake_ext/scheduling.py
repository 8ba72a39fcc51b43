"""Keep Snakemake's scheduler idle while it waits for jobs."""

from typing import Any

from eeginfo.snakemake_ext import compatibility

DEFAULT_JOBS_PER_SECOND = 100


def drop_default_rate_limit(workflow: Any) -> None:
    """Remove Snakemake's default limit on jobs per second, which no option turns off.

    Under a limit, every finished job adds one scheduling pass per second to the rest of the run,
    so a few hundred jobs keep a core busy. The limit stays if the user chose it, or if a cluster
    could be sent more jobs at once than it allows.
    """
    if not compatibility.can_use(compatibility.IDLE_SCHEDULER):
        return
    limit = getattr(workflow.scheduler, "job_rate_limiter", None)
    is_default = limit and (limit.max_jobs, limit.timespan) == (DEFAULT_JOBS_PER_SECOND, 1)
    if is_default and (workflow.local_exec or workflow.nodes <= DEFAULT_JOBS_PER_SECOND):
        workflow.scheduler.job_rate_limiter = None
