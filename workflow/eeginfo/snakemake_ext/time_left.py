"""How far a run has come, and how long it may still take."""

from collections import Counter, defaultdict
from statistics import fmean

# The first start of a rule's name that fits gives its stage, and a guess at its seconds.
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
    """Times are in seconds from any origin. The display's thread reads only copies."""

    def __init__(self, jobs: dict[str, int], now: float) -> None:
        self._start, self._waiting = now, Counter(jobs)
        self._running: dict[int, tuple[str, float]] = {}
        self._taken: dict[str, list[float]] = defaultdict(list)

    def started(self, job: int, rule: str, now: float) -> None:
        if job not in self._running:  # else it is tried again
            self._waiting[rule] -= 1
        self._running[job] = rule, now

    def finished(self, job: int, now: float) -> None:
        if job in self._running:
            rule, start = self._running.pop(job)
            self._taken[rule].append(now - start)

    @property
    def stage(self) -> str:
        """That of the job which has run longest."""
        return next((_stage(rule)[0] for rule, _ in self._running.copy().values()), "Working")

    def seconds_left(self, now: float) -> float | None:
        """A rule's jobs take as long as its finished ones. Others scale with the guesses so far."""
        done = [(rule, seconds) for rule, own in self._taken.copy().items() for seconds in own]
        if not done or now <= self._start:
            return None
        scale = sum(seconds for _, seconds in done) / sum(_stage(rule)[1] for rule, _ in done)

        def expected(rule: str) -> float:
            return fmean(self._taken.get(rule) or [scale * _stage(rule)[1]])

        running = [(rule, now - start) for rule, start in self._running.copy().values()]
        work = sum(count * expected(rule) for rule, count in [*self._waiting.items()])
        work += sum(max(expected(rule) - spent, spent / 4) for rule, spent in running)
        side_by_side = sum(seconds for _, seconds in done + running) / (now - self._start)
        return work / max(1, side_by_side)


def in_words(seconds: float | None) -> str:
    if seconds is None:
        return ""
    if seconds < 55:
        return f"about {max(5, 5 * round(seconds / 5))} s left"
    if seconds < 5400:
        return f"about {round(seconds / 60)} min left"
    return f"about {seconds / 3600:.1f} h left"


def _stage(rule: str) -> tuple[str, float]:
    return next((stage, guess) for starts, stage, guess in STAGES if rule.startswith(starts))
