"""Give subjects, conditions and variants BIDS labels, and each file of epochs a unique name."""

import hashlib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from eeginfo.core.names import short_names
from eeginfo.recordings.source import Source

# The entities of a BIDS recording that its derivatives keep, in the standard's order.
ENTITIES = ["sub", "ses", "task", "acq", "run", "proc", "recording"]
HASH_DIGITS = 4


@dataclass(frozen=True)
class Name:
    """How the derivative names one row of a study's sheet.

    Attributes:
        source: The row's file, without the folders of the user's machine.
        qualifier: Goes into `desc`, where the entities alone would not tell two rows apart.
    """

    study: str
    condition: str
    source: str
    entities: dict[str, str]
    qualifier: str = ""

    @property
    def participant(self) -> str:
        return f"sub-{self.entities['sub']}"

    def description(self, variant: str) -> str:
        """Return the text from which the label of `desc` is made."""
        study = "" if self.study == "contrast" else self.study
        return "/".join(part for part in (study, self.qualifier, variant) if part)

    def stem(self, datatype: str, desc: str) -> str:
        """Return the path of its files below the derivative's root, up to their suffix."""
        pairs = [f"{key}-{self.entities[key]}" for key in ENTITIES if key in self.entities]
        folders = pairs[:2] if "ses" in self.entities else pairs[:1]
        return "/".join([*folders, datatype, "_".join([*pairs, f"desc-{desc}"])])


def bids_labels(names: Iterable[str], prefix: str = "") -> dict[str, str]:
    """Return a label of ASCII letters and digits for each name. No two differ only in case.

    A name that is a label keeps it. A label that is taken gets a hash of its name, since a counter
    could be read as part of a subject's number.

    >>> bids_labels(["eyes_open", "sub-01", "1-1", "11"], "sub-")
    {'11': '11', 'sub-01': '01', '1-1': '11xd111', 'eyes_open': 'eyesopen'}
    """
    plain = {name: _letters_and_digits(name.removeprefix(prefix)) for name in names}
    order = sorted(plain, key=lambda name: (plain[name] != name.removeprefix(prefix), name))
    reserved = {label.casefold() for label in plain.values()}
    labels: dict[str, str] = {}
    taken = {""}
    for name in order:
        label = plain[name]
        while label.casefold() in (taken if label == plain[name] else taken | reserved):
            label += "x" + hashlib.sha256(f"{name}{label}".encode()).hexdigest()[:HASH_DIGITS]
        labels[name] = label
        taken.add(label.casefold())
    return labels


def _letters_and_digits(name: str) -> str:
    return re.sub("[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", name))


def name_sources(sources: Mapping[str, Sequence[Source]]) -> dict[str, list[Name]]:
    """Return the name of each source, by study."""
    rows = [(study, source) for study, of_study in sources.items() for source in of_study]
    stated = [_stated_entities(study, source) for study, source in rows]
    labels = {
        key: bids_labels({entities[key] for entities in stated if key in entities}, f"{key}-")
        for key in ENTITIES
    }
    files = short_names(source.path for _, source in rows)
    names = [
        Name(
            study,
            _condition(study, source),
            _below_root(source) or _without_anchor(files[source.path]),
            {key: labels[key][value] for key, value in entities.items()},
        )
        for (study, source), entities in zip(rows, stated, strict=True)
    ]
    numbered = [index for index, (_, source) in enumerate(rows) if not source.bids]
    for group in _clashes(numbered, lambda index: _key(names[index])):
        for run, index in enumerate(group, start=1):
            number = str(run).zfill(len(str(len(group))))  # so that the names sort in this order
            names[index] = replace(names[index], entities=names[index].entities | {"run": number})
    for group in _clashes(range(len(names)), lambda index: _key(names[index])):
        for index in group:
            names[index] = replace(names[index], qualifier=names[index].condition)
    for group in _clashes(range(len(names)), lambda index: _key(names[index])):
        for part, index in enumerate(group, start=1):
            names[index] = replace(names[index], qualifier=f"{names[index].qualifier}/part{part}")
    return {study: [name for name in names if name.study == study] for study in sources}


def _condition(study: str, source: Source) -> str:
    # The triplets label a file by its state, if it has one, and its number.
    return source.condition.rpartition(" ")[0] if study == "triplets" else source.condition


def _stated_entities(study: str, source: Source) -> dict[str, str]:
    """Return a BIDS file's own entities, or else the sheet's session and condition."""
    entities = {"task": _condition(study, source) or study}
    if source.session:
        entities["ses"] = source.session
    if source.bids:
        parts = Path(source.path).name.partition(".")[0].split("_")
        pairs = (part.partition("-") for part in parts)
        entities |= {key: value for key, _, value in pairs if key in ENTITIES and value}
    return entities | {"sub": source.subject}


def _key(name: Name) -> Hashable:
    return name.study, name.qualifier, frozenset(name.entities.items())


def _clashes(indices: Iterable[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    groups = defaultdict(list)
    for index in indices:
        groups[key(index)].append(index)
    return [group for group in groups.values() if len(group) > 1]


def bids_root(source: Source) -> Path | None:
    """Return the folder of the BIDS data set that a source belongs to, if any."""
    if not source.bids:
        return None
    path = Path(source.path).absolute()
    subject = path.name.partition("_")[0]
    return next((folder.parent for folder in path.parents[:3] if folder.name == subject), None)


def _below_root(source: Source) -> str:
    root = bids_root(source)
    return Path(source.path).absolute().relative_to(root).as_posix() if root else ""


def _without_anchor(path: str) -> str:
    return PurePath(path).relative_to(PurePath(path).anchor).as_posix()
