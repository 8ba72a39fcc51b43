"""Where the paths can be read in several ways, show each way and let the user choose."""

import shlex
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from eeginfo.cli.init.candidate_designs import Reading
from eeginfo.cli.init.design import Design, structure_of
from eeginfo.cli.init.find_recordings import suffix_of
from eeginfo.cli.init.path_tokens import name_of
from eeginfo.cli.init.pattern import EXAMPLE, Pattern
from eeginfo.cli.init.summary import design_table
from eeginfo.cli.init.token_roles import CONDITION, GROUP, SUBJECT
from eeginfo.errors import InputError, shorten
from eeginfo.publishing.report_elements import counted

FIELDS = {SUBJECT: "{subject}", CONDITION: "{condition}", GROUP: "{group}"}
MOST_OFFERED, MOST_ROWS = 4, 4


@dataclass(frozen=True)
class Offer:
    """`pattern` gives the same design, where one does. `lost` counts the files left out."""

    design: Design
    pattern: str
    lost: int

    def lines(self, number: int) -> list[str]:
        design = self.design
        said = [counted(len(design.subjects), "subject")]
        if design.conditions[1:]:
            said.append(f"conditions {shorten(design.conditions)}")
        if design.groups:
            said.append(f"groups {shorten(design.groups)}")
        if design.pools:
            said.append("files pooled")
        if self.lost:
            said.append(f"{self.lost} of the files left out")
        pattern = f" or --pattern {shlex.quote(self.pattern)}" if self.pattern else ""
        head = f"--reading {number}{pattern}  gives {'; '.join(said)}"
        return ["", head, *design_table(design, MOST_ROWS)]


class Ambiguous(InputError):
    def __init__(self, doubt: str, offers: Iterable[Offer]) -> None:
        distinct: dict[object, Offer] = {}
        for offer in offers:
            distinct.setdefault(structure_of(offer.design), offer)
        self.offers = list(distinct.values())[:MOST_OFFERED]
        self.question = [
            f"The file names are ambiguous: {doubt}.",
            *(line for n, own in enumerate(self.offers, 1) for line in own.lines(n)),
        ]
        ending = (
            f"Nothing was written. {'The likeliest reading is first. ' if distinct else ''}A "
            "pattern has {subject}, {condition}, {group}, and * for what does not matter, as in "
            f"{EXAMPLE}."
        )
        first, *rest = self.question
        lines = [f"{first} Choose with --reading or --pattern.", *rest, "", ending]
        super().__init__("\n      ".join(lines).replace("      \n", "\n"))

    def answer(self, number: int | None) -> Design:
        """The reading with that number, or else the one that the user picks on a terminal."""
        valid = [str(own) for own in range(1, len(self.offers) + 1)]
        typed = "" if number is None else str(number)
        if number is None and valid and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
            print(*self.question, "", sep="\n")
            with suppress(EOFError):
                prompt = f"Which reading is right? Type 1 to {valid[-1]}, or nothing for none: "
                while (typed := input(prompt).strip()) and typed not in valid:
                    pass
            if typed not in valid:
                raise InputError(f"Nothing was written. Give a pattern, as in --pattern {EXAMPLE}.")
        if typed not in valid:
            raise self
        return self.offers[int(typed) - 1].design


def offer_of(reading: Reading, paths: Sequence[Path]) -> Offer:
    """`paths` include those that the reading leaves out."""
    design, lost = reading.design, len(paths) - len(reading.source.paths)
    with suppress(InputError):
        text = _pattern_of(reading)
        if structure_of(Pattern(text).design(paths)) == structure_of(design):
            return Offer(design, text, lost)
    return Offer(design, "", lost)


def _pattern_of(reading: Reading) -> str:
    """The first path, with a field for each part that varies. Neighbours may share one."""
    source = reading.source
    name, text, done = name_of(source.paths[0]), "", 0
    for part in sorted((own for own in source.parts if own.varies), key=lambda own: own.start):
        field, gap = FIELDS.get(reading.roles.get(part, ""), "*"), name[done : part.start]
        if field == "*" or (text and not gap) or len(part.label) > 3:
            gap += part.label
        if not text.endswith(field) or "/" in gap:
            text += gap + field
        done = part.stop
    suffixes = {suffix_of(path).lower() for path in source.paths}
    return text + name[done:] + (suffixes.pop() if len(suffixes) == 1 else "")
