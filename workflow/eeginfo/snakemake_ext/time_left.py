"""Estimate a run's stage and its remaining time from the jobs that have finished."""

from collections import Counter, defaultdict
from statistics import fmean

# Prefixes of rule names, their stage, and a guess at a job's seconds. The first match counts.
STAGES = [
    (
        ("simulate_calibration", "simulate_verdicts", "simulate_coverage"),
        "Simulating the tests",
        120,
    ),
    (("simulate", "fetch"), "Getting the recordings", 2),
    (("clean",), "Cleaning", 8),
    (("tabulate_cleaning",), "Cleaning", 1),
    (("prepare", "slide", "check_recordings"), "Reading and filtering", 3),
    (("measure", "assess", "analyse", "build", "reanalyse", "recheck"), "Measuring", 4),
    (("draw", "show"), "Drawing", 2),
    (("write_report", "all"), "Writing the report", 1),
    (("",), "Computing statistics", 1),
]


class Clock:
    """Job timings, in seconds from any origin. `jobs` is the number of jobs of each rule.

    The display reads them from another thread, and therefore iterates over copies.
    """

    def __init__(self, jobs: dict[str, int], now: float) -> None:
        self._start, self._waiting = now, Counter(jobs)
        self._running: dict[int, tuple[str, float]] = {}
        self._durations: dict[str, list[float]] = defaultdict(list)

    def started(self, job: int, rule: str, now: float) -> None:
        if job not in self._running:  # a retry is not counted twice
            self._waiting[rule] -= 1
        self._running[job] = rule, now

    def finished(self, job: int, now: float) -> None:
        if job in self._running:
            rule, start = self._running.pop(job)
            self._durations[rule].append(now - start)

    @property
    def stage(self) -> str:
        """The stage of the running job that started first."""
        return next((_stage(rule)[0] for rule, _ in self._running.copy().values()), "Working")

    def seconds_left(self, now: float) -> float | None:
        """Estimate the remaining time, or return None before any job has finished.

        A job is expected to take as long as its rule's finished jobs did. For other rules, the
        guess is scaled by the ratio of observed to guessed time so far.
        """
        durations = self._durations.copy()
        done = [(rule, seconds) for rule in durations for seconds in durations[rule]]
        if not done or now <= self._start:
            return None
        scale = sum(seconds for _, seconds in done) / sum(_stage(rule)[1] for rule, _ in done)

        def expected(rule: str) -> float:
            return fmean(self._durations.get(rule) or [scale * _stage(rule)[1]])

        running = [(rule, now - start) for rule, start in self._running.copy().values()]
        work = sum(count * expected(rule) for rule, count in self._waiting.copy().items())
        work += sum(max(expected(rule) - spent, spent / 4) for rule, spent in running)
        parallelism = sum(seconds for _, seconds in done + running) / (now - self._start)
        return work / max(1, parallelism)


def format_time_left(seconds: float | None) -> str:
    """Return a rounded time, as in "about 2 min left"."""
    if seconds is None:
        return ""
    if seconds < 55:
        return f"about {max(5, 5 * round(seconds / 5))} s left"
    if seconds < 5400:
        return f"about {round(seconds / 60)} min left"
    return f"about {seconds / 3600:.1f} h left"


def _stage(rule: str) -> tuple[str, float]:
    return next((stage, guess) for prefixes, stage, guess in STAGES if rule.startswith(prefixes))
