"""Write the files of a case's simulated people.

Each person is recorded in two versions: as a patient and as a control, with the change in the first
or in the second of two sessions, or with one or the other half of the stimuli as targets. A subject
is a person in one version.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.publishing.tsv import write_table
from eeginfo.recordings.source import Source
from eeginfo.recordings.writing import write_edf
from eeginfo.validation.contrast import changes, head
from eeginfo.validation.contrast.cases import Case
from eeginfo.validation.contrast.people import SECONDS, SFREQ, Person

EVENTS = ["target", "standard"]
STIMULI = np.arange(1.0, 49)
SPONTANEOUS_BLINKS_PER_MINUTE = 5


@dataclass(frozen=True)
class Session:
    """A row of the sheet, with the subject's age."""

    source: Source
    age: float


def subject_name(number: int, version: int) -> str:
    return f"{number}-{version}"


def write_rest(
    folder: Path, case: Case, conditions: Sequence[str], number: int, version: int
) -> Iterator[Session]:
    """Write a subject's file for each condition.

    The first condition has the case. If it is the only one, version 0 has the case.
    """
    subject = subject_name(number, version)
    for place, condition in enumerate(conditions):
        is_changed = (place if len(conditions) > 1 else version) == 0
        day = (version + place) % len(conditions)
        path = folder / f"{subject}-{place}.edf"
        age = write_day(path, case, number, day, is_changed)
        yield Session(Source(subject, condition, str(path), 0), age)


def write_day(path: Path, case: Case, number: int, day: int, is_changed: bool) -> float:
    """Write a person's rest on one day, with or without the case, and return their age."""
    rng = random_stream(1, "changes", str(number), str(day))
    person = _person(number, day)
    if case.years:
        person = person.aged(rng.normal(40 + is_changed * case.years, 10))
    x = _recording(case.brain(person) if is_changed else person, day, SECONDS)
    for change in case.changes if is_changed else ():
        x = change(x, rng)
    _write(path, x, case)
    return person.age


def write_trials(folder: Path, case: Case, number: int, version: int) -> Iterator[Session]:
    """Write a subject's file with a stimulus each second, half of which are targets."""
    subject, person = subject_name(number, version), _person(number, day=0)
    rng = random_stream(1, "stimuli", str(number))
    is_target = rng.permutation(len(STIMULI)) % 2 == version
    x = _recording(person, day=0, seconds=len(STIMULI) + 2)
    x = changes.blinks(SPONTANEOUS_BLINKS_PER_MINUTE)(x, rng)
    for response in case.responses:
        x = response(x, STIMULI[is_target], rng)
    path, events = _write(folder / f"{subject}.edf", x, case), folder / f"{subject}.tsv"
    names = np.where(is_target, *EVENTS)
    write_table(events, pd.DataFrame({"onset": STIMULI, "duration": 0, "trial_type": names}))
    for name in EVENTS:
        source = Source(
            subject, name, path, 0, annotation=name, other_annotations=EVENTS, events=str(events)
        )
        yield Session(source, person.age)


def _person(number: int, day: int) -> Person:
    person = Person.draw(random_stream(1, "person", str(number)))
    return person.on_another_day(random_stream(1, "day", str(number), str(day)))


@lru_cache(maxsize=128)  # most cases start from the same recordings
def _recording(person: Person, day: int, seconds: int) -> Floats:
    return person.record(random_stream(person.anatomy, "recording", str(day)), seconds)


def _write(path: Path, x: Floats, case: Case) -> str:
    columns = [head.ELECTRODES.index(name) for name in case.channels]
    write_edf(path, x[:, columns], SFREQ, case.channels)
    return str(path)
