"""Infer subjects, conditions and groups from the paths, or offer the user the likeliest designs."""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from eeginfo.cli.init.candidate_designs import (
    CONDITION,
    GROUP,
    MAX_CONDITIONS,
    ONLY_SUBJECT,
    SUBJECT,
    Candidate,
    TokenizedPaths,
    list_levels,
    one_person_design,
    rank_candidates,
)
from eeginfo.cli.init.design import Design, Entry, build_design
from eeginfo.cli.init.find_recordings import suffix_of
from eeginfo.cli.init.path_tokens import WORD_OR_NUMBER, bare_name, normalised_name
from eeginfo.cli.init.pattern import EXAMPLE, Pattern
from eeginfo.cli.init.prompt import answers, is_terminal
from eeginfo.cli.init.summary import design_table
from eeginfo.cli.init.vocabulary import in_order, word_key
from eeginfo.errors import InputError, shorten
from eeginfo.publishing.report_elements import counted

# The best candidate is accepted without asking if it is this cheap, and this far ahead.
MAX_COST, MIN_MARGIN = 6, 1.99
RARE_SHARE = 0.08  # a shape of path is rare if at most this share of the files has it
STRAY_SHARE = 0.2  # at most this share of the files may be left out as strays
MIN_REGULAR = 4  # with fewer regular files or subjects, nothing counts as a stray
MAX_TRIED, MAX_OFFERS, MAX_ROWS = 12, 4, 4
PATTERN_FIELDS = {SUBJECT: "{subject}", CONDITION: "{condition}", GROUP: "{group}"}


@dataclass(frozen=True)
class Offer:
    """A candidate design as the user sees it, with an equivalent `--pattern` if there is one."""

    design: Design
    pattern: str
    files_left_out: int
    is_one_person: bool = False

    def lines(self, number: int) -> list[str]:
        facts = [counted(len(self.design.subjects), "subject")]
        if len(self.design.conditions) > 1:
            facts.append(f"conditions {shorten(self.design.conditions)}")
        if self.design.groups:
            facts.append(f"groups {shorten(self.design.groups)}")
        if self.design.pools_files:
            facts.append("files pooled")
        if self.files_left_out:
            facts.append(f"{self.files_left_out} of the files left out")
        pattern = f" or --pattern {shlex.quote(self.pattern)}" if self.pattern else ""
        option = " or --subject NAME" if self.is_one_person else pattern
        heading = f"--reading {number}{option}  gives {'; '.join(facts)}"
        return ["", heading, *design_table(self.design, MAX_ROWS)]


class AmbiguousNames(InputError):
    """The paths fit several designs. `offers` has the likeliest distinct ones.

    `draft` has the conditions, if only the subjects are in doubt.
    """

    def __init__(self, reason: str, offers: Iterable[Offer], draft: Design | None = None) -> None:
        self.draft = draft
        self.offers = _distinct(offers)
        self.heading = f"The file names are ambiguous: {reason}."
        self.menu = [line for n, offer in enumerate(self.offers, 1) for line in offer.lines(n)]
        ending = f"A pattern has {', '.join(PATTERN_FIELDS.values())} and *, as in {EXAMPLE}."
        lines = [f"{self.heading} Choose with --reading or --pattern.", *self.menu, "", ending]
        super().__init__("\n".join(lines))

    def resolve(self, reading: int | None) -> Design | None:
        """Return the offer that `--reading` names, or else the one chosen on a terminal."""
        designs = {str(number): offer.design for number, offer in enumerate(self.offers, 1)}
        if str(reading) in designs:
            return designs[str(reading)]
        if reading is not None or not designs or not is_terminal():
            return None
        print(self.heading, *self.menu, "", sep="\n")
        prompt = (
            f"Which reading is right? Type 1 to {len(designs)}, or nothing to fill in a sheet: "
        )
        return next((designs[answer] for answer in answers(prompt) if answer in designs), None)


def infer_design(paths: Sequence[Path], may_be_one_person: bool = False) -> Design:
    """Return the design that the paths imply, without stray files, or raise `AmbiguousNames`.

    With `may_be_one_person`, or where the names count seizures, only a word such as sub or patient
    makes the files several people's.
    """
    if len(paths) == 1:
        return build_design([Entry(paths[0], paths[0].stem.strip("#*_- ") or ONLY_SUBJECT)])
    strays = _strays_by_shape(paths)
    files = TokenizedPaths([path for path in paths if path not in strays])
    candidates = rank_candidates(files)
    strays = _strays_by_condition(candidates[0].design) if candidates else set()
    if strays:
        files = TokenizedPaths([path for path in files.paths if path not in strays])
        candidates = rank_candidates(files)
    alone = []
    if (may_be_one_person or files.seizures) and not any(c.names_people for c in candidates[:1]):
        design = one_person_design(files.paths, ONLY_SUBJECT)
        alone.append(Offer(design, "", len(paths) - len(files.paths), is_one_person=True))
    reason = _ambiguity(files, candidates)
    if alone and (people := _doubtful_people(files, candidates, is_ambiguous=bool(reason))):
        names = shorten(people.design.subjects, 4)
        reason = f"{names} could be people, or recordings of one patient, such as seizures"
        has_same_states = people.design.conditions == design.conditions
        draft = Design(design.entries) if has_same_states else None
        raise AmbiguousNames(reason, [*alone, _offer(people, paths)], draft)
    if reason:
        offered = [*_single_version_candidates(candidates), *candidates[:MAX_TRIED]]
        likeliest = _distinct(_offer(candidate, paths) for candidate in offered)[:MAX_OFFERS]
        # Beside numbered seizures, what else varies is more likely the patient.
        offers = [*likeliest, *alone] if files.seizures else [*alone, *likeliest]
        raise AmbiguousNames(reason, [*offers, *_plain_offers(paths)])
    return candidates[0].design


def _doubtful_people(
    files: TokenizedPaths, candidates: Sequence[Candidate], is_ambiguous: bool
) -> Candidate | None:
    """Return a likely reading whose subjects may as well be one patient's recordings."""
    if not candidates:
        return None
    best = candidates[0]
    if files.seizures:
        close = (each for each in candidates if each.cost < best.cost + MIN_MARGIN)
        return next((each for each in close if each.tokens(SUBJECT) == [files.seizures]), None)
    return best if not is_ambiguous and len(best.design.subjects) > 1 else None


def _distinct(offers: Iterable[Offer]) -> list[Offer]:
    distinct: dict[object, Offer] = {}
    for offer in offers:
        distinct.setdefault(offer.design.structure, offer)
    return list(distinct.values())


def _plain_offers(paths: Sequence[Path]) -> Iterator[Offer]:
    """Yield the design of the commonest shape of path, and that with the top folders as people."""
    usual = max(_by_shape(paths), key=len)
    if len(paths) > len(usual) > len(paths) / 2:
        yield from (_offer(best, paths) for best in rank_candidates(TokenizedPaths(usual))[:1])
    if folders := _top_folders(paths):
        entries = [Entry(path, name.lstrip("#") or "none") for path, name in folders.items()]
        yield Offer(build_design(entries), "", len(paths) - len(entries))


def _top_folders(paths: Sequence[Path]) -> dict[Path, str]:
    """Return each path's folder at the first level that has several. Loose files have none."""
    for level in range(max(len(path.parent.parts) for path in paths)):
        folders = {path: path.parts[level] for path in paths if len(path.parent.parts) > level}
        if len(set(folders.values())) > 1:
            return folders
    return {}


def _ambiguity(files: TokenizedPaths, candidates: Sequence[Candidate]) -> str:
    """Return why the best candidate needs the user's confirmation, or "" if it does not."""
    seen: dict[int, Path] = {}
    for cell, path in zip(files.cells(files.factors), files.paths, strict=True):
        if cell in seen:
            return f"{seen[cell]} and {path} differ only in case, zeros or punctuation"
        seen[cell] = path
    if not candidates:
        return "too many of their parts vary"
    best = candidates[0]
    if versions := best.pooled_versions:
        return f"{list_levels(versions[0])} may be versions of one recording"
    for rival in candidates[1:]:
        if rival.cost < best.cost + MIN_MARGIN and rival.design.structure != best.design.structure:
            token = next(token for token in best.roles if best.roles[token] != rival.roles[token])
            return f"{list_levels(token)} could be {best.roles[token]}, or {rival.roles[token]}"
    if best.cost > MAX_COST:
        return "no reading of them is a usual design"
    design = best.design
    if len(design.subjects) == 1 and len(design.conditions) > MAX_CONDITIONS:
        return f"they would give one subject with {len(design.conditions)} conditions"
    folders = in_order(_top_folders(files.paths).values())
    is_explained = best.names_people or "group" in files.kinds.values()
    if not is_explained and 1 < len(folders) < len(design.subjects) == len(design.entries):
        return f"each file could be a person, or each of {shorten(folders, 3)}"
    for token in best.tokens(SUBJECT):
        follows = any(best.precedes(condition, SUBJECT) for condition in best.tokens(CONDITION))
        if follows and files.kinds[token] == "number":
            return f"{list_levels(token)} could be people, or count each condition's segments"
        names = set(token.labelled_values)
        suffixed = [name for name in names if re.search(r"\d\D$", name) and name[:-1] in names]
        if suffixed:  # such as s01b beside s01
            pairs = sorted({*suffixed, *(name[:-1] for name in suffixed)})
            return f"{shorten(pairs)} may be the same person"
    return ""


def _single_version_candidates(candidates: Sequence[Candidate]) -> Iterator[Candidate]:
    """If the best candidate pools versions such as raw and clean, yield the best for each alone."""
    for token in candidates[0].pooled_versions if candidates else []:
        rows = list(zip(candidates[0].files.paths, token.values, strict=True))
        for level in token.levels:
            paths = [path for path, value in rows if value == level]
            yield from rank_candidates(TokenizedPaths(paths))[:1]


def _offer(candidate: Candidate, all_paths: Sequence[Path]) -> Offer:
    left_out = len(all_paths) - len(candidate.files.paths)
    with suppress(InputError):
        pattern = _pattern_text(candidate)
        if Pattern(pattern).design(all_paths).structure == candidate.design.structure:
            return Offer(candidate.design, pattern, left_out)
    return Offer(candidate.design, "", left_out)


def _pattern_text(candidate: Candidate) -> str:
    """Return the first path with a field for each varying token. Neighbours may share a field."""
    files = candidate.files
    name = normalised_name(files.paths[0])
    varying = [token for token in files.tokens if token.varies]
    text, position = "", 0
    for token in sorted(varying, key=lambda token: token.start):
        field = PATTERN_FIELDS.get(candidate.roles.get(token, ""), "*")
        literal = name[position : token.start]
        if field == "*" or (text and not literal) or len(token.label) > 3:
            literal += token.label
        if not text.endswith(field) or "/" in literal:
            text += literal + field
        position = token.stop
    suffixes = {suffix_of(path).lower() for path in files.paths}
    return text + name[position:] + (suffixes.pop() if len(suffixes) == 1 else "")


def _by_shape(paths: Sequence[Path]) -> list[list[Path]]:
    """Group the paths that have words, numbers and folders in the same order."""
    by_shape = defaultdict(list)
    for path in paths:
        components = map(WORD_OR_NUMBER.findall, bare_name(path).split("/"))
        by_shape[tuple(tuple(map(str.isdigit, words)) for words in components)].append(path)
    return list(by_shape.values())


def _strays_by_shape(paths: Sequence[Path]) -> set[Path]:
    """Return the few paths of a rare or unnumbered shape that fit no design of the others."""
    rare = []
    for alike in _by_shape(paths):
        is_numbered = any(map(str.isdigit, bare_name(alike[0])))
        if len(alike) <= max(2, (RARE_SHARE if is_numbered else STRAY_SHARE) * len(paths)):
            rare.append(alike)
    odd = {path for alike in rare for path in alike}
    regular = [path for path in paths if path not in odd]
    if len(regular) < MIN_REGULAR or not 0 < len(odd) <= max(2, STRAY_SHARE * len(paths)):
        return set()
    design = _best_design(regular)
    if not design or _fit_into(design, regular, sorted(odd)):
        return set()
    fitting = [alike for alike in rare[:MAX_TRIED] if _fit_into(design, regular, alike)]
    return odd.difference(*fitting)


def _strays_by_condition(design: Design) -> set[Path]:
    """Return files alone in their condition, such as s03_test beside everyone's pre and post."""
    counts = Counter(entry.condition for entry in design.entries)
    lone = {entry.path for entry in design.entries if counts[entry.condition] == 1}
    is_few = len(design.subjects) >= MIN_REGULAR and len(lone) <= STRAY_SHARE * len(design.entries)
    return lone if is_few else set()


def _best_design(paths: Sequence[Path]) -> Design | None:
    return next((candidate.design for candidate in rank_candidates(TokenizedPaths(paths))), None)


def _fit_into(design: Design, regular: Sequence[Path], odd: Sequence[Path]) -> bool:
    """Return whether the odd paths can join without adding a condition, a group or pooling."""
    if not (joint := _best_design([*regular, *odd])):
        return False
    if replace(joint, entries=joint.entries[: len(regular)]).structure != design.structure:
        return False
    if (len(joint.conditions), len(joint.groups)) != (len(design.conditions), len(design.groups)):
        return False
    if joint.pools_files and not design.pools_files:
        return False
    if len(design.conditions) > 1 or design.groups:
        return True
    # With nothing to compare, any name would pass for a subject's, so require a common word.
    counts = Counter(word for path in regular for word in _words(path))
    common = {word for word, count in counts.items() if 2 * count > len(regular)}
    return not common or all(common & _words(path) for path in odd)


def _words(path: Path) -> set[str]:
    words = WORD_OR_NUMBER.findall(bare_name(path))
    return {"0" if word.isdigit() else word_key(word) for word in words}
