"""The simulated recordings on which the test of the pairing is calibrated."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from numpy.random import Generator

from eeginfo.core.seeds import random_stream
from eeginfo.recordings.quality.pairing import MIN_SUBJECTS, pairing_tests
from eeginfo.recordings.quality.signature import SignatureBuilder
from eeginfo.recordings.report import Report
from eeginfo.stats.calibration import Scenario, null, planted
from eeginfo.stats.verdicts import LEVEL
from eeginfo.validation.contrast.changes import slow_waves
from eeginfo.validation.contrast.head import SCALP
from eeginfo.validation.contrast.people import SFREQ, Person

# The people who are simulated once in each group. A study draws its subjects from them.
POOL = 60
AGES = {"young": 25, "old": 70}
SIZES = (MIN_SUBJECTS, 20)


def scenarios() -> Iterator[Scenario]:
    for size in SIZES:
        case = f"n = {size}"
        yield null("pairing", f"strangers, {case}", partial(_confirms, size, True, 1), 1000)
        yield planted("pairing", f"true pairs, {case}", partial(_confirms, size, False, 1), 400)
    case = "two groups of 8"
    yield null("pairing", f"strangers, {case}", partial(_confirms, 8, True, 2), 1000)
    yield planted("pairing", f"true pairs, {case}", partial(_confirms, 8, False, 2), 400)


def _confirms(size: int, are_strangers: bool, groups: int, rng: Generator) -> bool:
    """Draw `size` pairs from each group, and return whether the test confirms their pairing."""
    reports, group_of = [], {}
    for group in list(AGES)[:groups]:
        for first, second in rng.choice(POOL, (size, 2), replace=False).tolist():
            before = _recordings(group, first)[0]
            after = _recordings(group, second if are_strangers else first)[1]
            reports += [before, replace(after, subject=before.subject)]
            group_of[before.subject] = group
    (test,) = pairing_tests(reports, group_of)
    return test.p <= LEVEL


@cache
def _recordings(group: str, number: int) -> list[Report]:
    """Record one person at rest, and on another day with stronger slow waves."""
    subject = f"{group} {number}"
    rng = random_stream(0, "pairing", subject)
    person = Person.draw(rng).aged(AGES[group])
    signals = {
        "before": person.record(rng),
        "after": slow_waves(person.on_another_day(rng).record(rng), rng),
    }
    reports = []
    for condition, x in signals.items():
        builder = SignatureBuilder(SFREQ)
        builder.add_epoch(x[:, : len(SCALP)], first=0)
        path = f"{subject} {condition}"
        reports.append(
            Report(subject, condition, path, channels=SCALP, signature=builder.signature())
        )
    return reports
