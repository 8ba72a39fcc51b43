"""Keeping Snakemake's scheduler idle while it waits for jobs."""

from typing import Any

from eeginfo.snakemake_ext import compatibility

DEFAULT_JOBS_PER_SECOND = 100


def drop_default_rate_limit(workflow: Any) -> None:
    """Under a rate limit, every finished job adds one scheduling pass per second for good.

    A few hundred jobs thus take up a core, and no option turns the limit off. It stays where the
    user chose another, or where a cluster could be sent more jobs at once than it allows.
    """
    if compatibility.missing(compatibility.IDLE_SCHEDULER):
        return
    limit = getattr(workflow.scheduler, "job_rate_limiter", None)
    is_default = limit and (limit.max_jobs, limit.timespan) == (DEFAULT_JOBS_PER_SECOND, 1)
    if is_default and (workflow.local_exec or workflow.nodes <= DEFAULT_JOBS_PER_SECOND):
        workflow.scheduler.job_rate_limiter = None
