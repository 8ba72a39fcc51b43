"""A logger for Snakemake that shows one progress display in place of its job blocks."""

import logging
import sys
import time
from dataclasses import dataclass, field
from logging import LogRecord
from typing import ClassVar

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from eeginfo.snakemake_ext.time_left import Clock, format_time_left

NAME = "eeginfo"
# Without a terminal, progress is printed as a line at this many points of the run.
STEPS = 8
# This message of Snakemake's is shown, since it explains a long wait.
PASSED_ON = "Creating conda environment"
STOPPING = ("Will exit after", "Terminating processes on user request")


@dataclass
class Failures:
    """What went wrong in a run: the failed jobs' logs by rule, and Snakemake's error messages."""

    logs: dict[str, list[str]] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    was_stopped: bool = False


class LogHandler(LogHandlerBase):
    """The logger plugin. `active` is the instance that Snakemake has made, if any."""

    active: ClassVar["LogHandler | None"] = None
    writes_to_stream = has_filter = True
    writes_to_file = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        LogHandler.active = self
        self.failures = Failures()
        self._console = Console(stderr=True, no_color=self.common_settings.nocolor or None)
        self._live = Live(console=self._console, transient=True)
        self._clock: Clock | None = None
        self._done = self._total = self._steps_shown = 0
        self._is_over = False

    def emit(self, record: LogRecord) -> None:
        fields = vars(record)
        now = time.monotonic()
        event = fields.get("event")
        if event == LogEvent.RUN_INFO:
            jobs = {rule: count for rule, count in fields["stats"].items() if rule != "total"}
            self._clock = Clock(jobs, now)
            self._total = sum(jobs.values())
        elif event == LogEvent.JOB_INFO and self._clock:
            self._clock.started(fields["jobid"], fields["rule_name"], now)
            self._show()
        elif event == LogEvent.JOB_FINISHED and self._clock:
            self._clock.finished(fields["job_id"], now)
            self._done += 1
        elif event == LogEvent.JOB_ERROR:
            self.failures.logs[fields["rule_name"]] = fields["log"]
        elif record.getMessage().startswith(STOPPING):
            self.failures.was_stopped = True
        elif record.levelno >= logging.ERROR:
            self.failures.errors.append(self.format(record))
        elif record.levelno == logging.WARNING or record.getMessage().startswith(PASSED_ON):
            print(self.format(record), file=sys.stderr)

    def end(self) -> Failures:
        """Remove the display and return the failures, which the caller then has to print."""
        from snakemake.logging import logger

        for handler in logger.handlers:  # records reach this handler through a queue
            if queue := getattr(handler, "queue", None):
                queue.join()
        self._is_over = True
        self._live.stop()
        return self.failures

    def close(self) -> None:
        self._live.stop()
        if not self._is_over and self.failures.errors:
            print("\n".join(dict.fromkeys(self.failures.errors)), file=sys.stderr)
        self._is_over = True
        super().close()

    def _show(self) -> None:
        if self._is_over:
            return
        if self._console.is_terminal and not self._console.is_dumb_terminal:
            self._live.update(self)
            self._live.start()
        elif self._done * STEPS >= self._steps_shown * self._total:
            self._steps_shown = self._done * STEPS // self._total + 1
            print(", ".join(filter(None, self._status())), file=sys.stderr, flush=True)

    def _status(self) -> tuple[str, str, str]:
        assert self._clock
        left = self._clock.seconds_left(time.monotonic())
        return self._clock.stage, f"{self._done} of {self._total} jobs done", format_time_left(left)

    def __rich__(self) -> Table:
        stage, *rest = self._status()
        row = Table.grid(padding=(0, 2))
        row.add_row(f"{stage:<22}", ProgressBar(self._total, self._done, width=16), *rest)
        return row


def register() -> None:
    """Register the logger in this process only, so that plain `snakemake` does not list it."""
    LoggerPluginRegistry().register_plugin(f"snakemake_logger_plugin_{NAME}", sys.modules[__name__])
