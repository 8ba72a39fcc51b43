"""Make Snakemake rerun each job whose receipt no longer holds, and find what is left stale.

Snakemake has no hook for this, so a few of its methods are wrapped here.
"""

import atexit
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from snakemake.settings.enums import RerunTrigger

from eeginfo.core.run_status import write_status
from eeginfo.snakemake_ext.receipts import Receipts, published_files


class Freshness:
    """Ties the receipts of one results folder to a Snakemake workflow."""

    def __init__(self, workflow: Any, results: Path, in_conda: bool) -> None:
        self._workflow, self._results = workflow, results
        self._receipts = Receipts(results, in_conda)

    def enforce(self, when_idle: Callable[[], None]) -> None:
        """Hook into the building of the DAG, to force stale jobs and to write receipts.

        `when_idle` is called if there is nothing to be done, since Snakemake then calls no hook.
        """
        workflow, build_dag = self._workflow, self._workflow._build_dag
        # As a module, the Snakefile is read again for each `use rule`.
        enforced = vars(workflow).setdefault("eeginfo_results", set())
        if self._results in enforced:
            return
        enforced.add(self._results)

        def build() -> None:
            workflow.dag.check_output_mtime = _accept_any_dates
            if not workflow.is_main_process:  # a cluster job, whose receipt the main run writes
                return build_dag()
            self._force_stale_jobs()
            self._write_receipts()
            atexit.register(self._receipts.contents.save)
            build_dag()
            if not any(workflow.dag.needrun_jobs()):
                when_idle()
                if workflow.executor_plugin and not workflow.dryrun:  # --dag has no executor
                    write_status(self._results, finished=True, stale=self.stale_files())

        workflow._build_dag = build

    def stale_files(self) -> list[Path]:
        """Return the published files whose job, or any job upstream, has no valid receipt."""
        job_is_fresh: dict[object, bool] = {}

        async def is_fresh(file: str) -> bool:
            producers = await self._producers(file)
            if not producers:
                return False
            job = producers[0]
            if job not in job_is_fresh:
                job_is_fresh[job] = self._holds(job) and await has_fresh_inputs(job)
            return job_is_fresh[job]

        async def has_fresh_inputs(job: Any) -> bool:
            for file in job.input:
                is_made = not file.is_ancient and await self._producers(file)
                if is_made and not await is_fresh(file):
                    return False
            return True

        async def stale() -> list[Path]:
            published = published_files(self._results)
            return [file for file in published if not await is_fresh(str(file))]

        return self._workflow.async_run(stale())

    def _force_stale_jobs(self) -> None:
        dag, update_needrun = self._workflow.dag, self._workflow.dag.update_needrun

        # A --rerun-triggers without params is a choice to keep results, which the run then names.
        should_force = RerunTrigger.PARAMS in self._workflow.rerun_triggers

        async def update(*arguments: Any, **options: Any) -> None:
            nonlocal should_force
            if should_force:
                should_force = False
                for job in filter(self._has_receipt, dag.jobs):
                    if not self._receipts.holds(job):
                        dag.forcefiles.update(job.output)
            with _ignoring_ancient_edges(dag):
                await update_needrun(*arguments, **options)

        dag.update_needrun = update

    def _write_receipts(self) -> None:
        workflow, receipts = self._workflow, self._receipts
        started, finished = workflow.persistence.started, workflow.persistence.finished

        def start(job: Any, *arguments: Any, **options: Any) -> None:
            started(job, *arguments, **options)
            if self._has_receipt(job) and not workflow.touch:
                receipts.started(job)
                if job.params.get("reads"):
                    receipts.contents.save()  # for the provenance, and in case the run is killed

        async def finish(job: Any, *arguments: Any, **options: Any) -> None:
            await finished(job, *arguments, **options)
            if self._has_receipt(job):
                receipts.finished(job)

        workflow.persistence.started, workflow.persistence.finished = start, finish

    def _holds(self, job: Any) -> bool:
        try:
            return not self._has_receipt(job) or self._receipts.holds(job)
        except Exception:  # the params of a subject or band that the plan no longer has
            return False

    def _has_receipt(self, job: Any) -> bool:
        """Exclude the user's rules, and those of a second import with another results folder."""
        has_recipe = "recipe" in job.rule.params.keys()  # noqa: SIM118 - a list with names
        return has_recipe and Path(job.log[0]).is_relative_to(self._results / "logs")

    async def _producers(self, file: str) -> list[Any]:
        dag = self._workflow.dag
        try:
            # The rule that `ruleorder` prefers, and so the one that has run, comes first.
            rules = sorted(dag.output_index.match_producers(file), reverse=True)
            return [await dag.new_job(rule, targetfile=file) for rule in rules]
        except Exception:  # the inputs of a subject or band that the plan no longer has
            return []


@contextmanager
def _ignoring_ancient_edges(dag: Any) -> Iterator[None]:
    """Hide the edges that consist of ancient inputs from the DAG's downstream search.

    Snakemake assumes that all jobs downstream of a rerun will rerun too, and does not check them.
    Behind an ancient input, such a job would be neither checked nor rerun.
    """
    original_bfs = dag.bfs
    downstream: dict[Any, dict[Any, Any]] = defaultdict(dict)
    for job, consumers in dag.depending.items():
        for consumer, files in consumers.items():
            if not all(file.is_ancient for file in files):
                downstream[job][consumer] = files

    def bfs(direction: Any, *jobs: Any, **options: Any) -> Any:
        return original_bfs(
            downstream if direction is dag.depending else direction, *jobs, **options
        )

    dag.bfs = bfs
    try:
        yield
    finally:
        del dag.bfs


async def _accept_any_dates(*arguments: Any, **options: Any) -> None:
    """Replace the check that fails a job whose input is dated ahead, as after unzipping."""
