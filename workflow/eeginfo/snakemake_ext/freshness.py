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

from eeginfo.snakemake_ext.receipts import Receipts
from eeginfo.studies.registry import STUDIES

PUBLISHED_SUFFIXES = {".tsv", ".tex", ".png", ".pdf", ".npz", ".txt", ".html", ".json"}
OF_THE_WHOLE_RUN = ["report.html", "summary.txt", "provenance.json", "calibration.tsv"]


class Freshness:
    def __init__(self, workflow: Any, results: Path, in_conda: bool) -> None:
        self._workflow, self._results = workflow, results
        self._receipts = Receipts(results, in_conda)

    def enforce(self, when_idle: Callable[[], None]) -> None:
        """`when_idle` is called if there is nothing to be done, where Snakemake calls no hook."""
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
            self._keep_receipts()
            atexit.register(self._receipts.contents.save)
            build_dag()
            if not any(workflow.dag.needrun_jobs()):
                when_idle()

        workflow._build_dag = build

    def stale_files(self) -> list[Path]:
        """The published files that today's inputs, settings, code and packages would not give."""
        verdicts: dict[object, bool] = {}

        async def is_fresh(file: str) -> bool:
            if not (jobs := await self._producers(file)):
                return False
            if (job := jobs[0]) not in verdicts:
                verdicts[job] = self._holds(job) and await has_fresh_inputs(job)
            return verdicts[job]

        async def has_fresh_inputs(job: Any) -> bool:
            for file in job.input:
                is_made = not file.is_ancient and await self._producers(file)
                if is_made and not await is_fresh(file):
                    return False
            return True

        async def stale() -> list[Path]:
            return [file for file in self._published() if not await is_fresh(str(file))]

        return self._workflow.async_run(stale())

    def _force_stale_jobs(self) -> None:
        dag, update_needrun = self._workflow.dag, self._workflow.dag.update_needrun

        # With --rerun-triggers the user has chosen to keep results. They are named at the end.
        is_due = RerunTrigger.PARAMS in self._workflow.rerun_triggers

        async def update(*arguments: Any, **options: Any) -> None:
            nonlocal is_due
            if is_due:
                is_due = False
                for job in filter(self._has_receipt, dag.jobs):
                    if not self._receipts.holds(job):
                        dag.forcefiles.update(job.output)
            with _blind_to_waiting(dag):
                await update_needrun(*arguments, **options)

        dag.update_needrun = update

    def _keep_receipts(self) -> None:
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
        """The user's own rules have none, and a second import of this workflow keeps its own."""
        has_recipe = "recipe" in job.rule.params.keys()  # noqa: SIM118 - a list with names
        return has_recipe and Path(job.log[0]).is_relative_to(self._results / "logs")

    async def _producers(self, file: str) -> list[Any]:
        dag = self._workflow.dag
        try:
            rules = dag.output_index.match_producers(file)
            return [await dag.new_job(rule, targetfile=file) for rule in rules]
        except Exception:  # likewise, its inputs
            return []

    def _published(self) -> Iterator[Path]:
        files = [self._results / name for name in OF_THE_WHOLE_RUN]
        for study in STUDIES:
            files += sorted((self._results / study).rglob("[!.]*"))
        return (file for file in files if file.suffix in PUBLISHED_SUFFIXES and file.is_file())


@contextmanager
def _blind_to_waiting(dag: Any) -> Iterator[None]:
    """Snakemake examines no job behind one that reruns, even if an ancient input spares it."""
    walk = dag.bfs
    fed: dict[Any, Any] = defaultdict(dict) | {
        job: {
            later: files for later, files in users.items() if not all(f.is_ancient for f in files)
        }
        for job, users in dag.depending.items()
    }

    def bfs(direction: Any, *jobs: Any, **options: Any) -> Any:
        return walk(fed if direction is dag.depending else direction, *jobs, **options)

    dag.bfs = bfs
    try:
        yield
    finally:
        del dag.bfs


async def _accept_any_dates(*arguments: Any, **options: Any) -> None:
    """Snakemake would fail a job whose input is dated in the future, as after unzipping."""
