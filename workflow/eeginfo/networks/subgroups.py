"""Random halves of each group, and subgroups with as many women as men."""

from collections.abc import Sequence
from typing import Any

from eeginfo.seeds import random_stream

Participant = dict[str, Any]


def with_subgroups(participants: Sequence[Participant], seed: int) -> list[Participant]:
    """Adds each subject's `half` (A or B), whether they are `sex_matched`, and a note."""
    rows = {}
    any_sex = any(participant["sex"] for participant in participants)
    for group in {participant["group"] for participant in participants}:
        members = [p for p in participants if p["group"] == group]
        members.sort(key=lambda p: (p["sex"], random_stream(seed, "half", p["subject"]).random()))
        women, men = ([p["subject"] for p in members if p["sex"] == sex] for sex in "FM")
        pairs = min(len(women), len(men))
        matched = {*women[:pairs], *men[:pairs]}
        note = (
            ""
            if pairs
            else "the group lacks women or men (F, M), so it has no sex-matched subgroup"
        )
        note = note if any_sex else "no sex is given, so the halves are plain random"
        for position, member in enumerate(members):
            extra = {"half": "AB"[position % 2], "sex_matched": member["subject"] in matched}
            rows[member["subject"]] = member | extra | {"note": note}
    return [rows[participant["subject"]] for participant in participants]
