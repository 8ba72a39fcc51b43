"""On random designs and naming styles, `init` finds the design or asks, and is never wrong."""

import random
from collections import Counter
from itertools import product
from pathlib import Path

from eeginfo.cli.init.design import Design, Entry
from eeginfo.cli.init.infer_design import AmbiguousNames, infer_design

# Half of these words are unknown to `init`.
CONDITIONS = [
    *("pre post", "eyes_open eyes_closed", "EO EC", "rest task", "wake N2 REM", "on off"),
    *("relaxed neutral concentrating", "baseline ketamine", "music silence", "low high"),
    *("chess reading walking", "drug placebo", "happy sad", "ses1 ses2", "T1 T2 T3", "left right"),
]
GROUPS = [
    *("patients controls", "HC AD", "ADHD control", "young elderly", "healthy migraine"),
    *("MDD H", "experts novices", "group1 group2", "monks students", "healthy mci ad"),
]
SUBJECTS = ["s{:02}", "S{:03}", "sub-{:02}", "subject{}", "P{}", "{:02}", "Subject {}", "kx{:02}"]
NAMES = ["anna", "ben", "cleo", "dara", "emil", "femi", "gus", "hana", "ivo", "jun", "kai", "lena"]
REPEATS = ["run{}", "{}", "rep{}", "trial-{}", "date"]
STRAYS = ["test", "10sec", "impedance check", "old/try_2_b"]


def random_study(rng):
    groups = rng.choice(GROUPS).split() if rng.random() < 0.45 else [""]
    conditions = rng.choice(CONDITIONS).split() if groups == [""] or rng.random() < 0.5 else [""]
    repeat = rng.choice(REPEATS) if conditions[1:] and rng.random() < 0.3 else ""
    sizes = [rng.randint(4, 12) for _ in groups]
    form, restarts = rng.choice(SUBJECTS), rng.random() < 0.4
    by_name = groups == [""] and rng.random() < 0.15
    name_file = random_naming_style(rng)

    entries, number = [], 0
    for group, size in zip(groups, sizes, strict=True):
        for member in range(size):
            number += 1
            name = NAMES[member] if by_name else form.format(member + 1 if restarts else number)
            for condition, count in product(conditions, [1, 2] if repeat else [0]):
                if member and conditions[1:] and rng.random() < 0.03:
                    continue  # a recording that was lost
                suffix = (
                    f"2021-03-{rng.randint(1, 28):02}_1{count}-30-00"
                    if repeat == "date"
                    else repeat.format(count)
                )
                path = name_file(group, name, condition, suffix)
                entries.append(Entry(path, f"{group} {name}", condition, group))
    strays = [Path(f"{rng.choice(STRAYS)}.edf")] if rng.random() < 0.2 else []
    return Design(entries), sorted([entry.path for entry in entries] + strays)


def random_naming_style(rng):
    """Return a function that names files in a random style, which may vary from file to file."""
    gap, prefix = rng.choice("__- "), rng.choice(["", "", "", "eeg", "study2"])
    layout = rng.choice(["/gsc", "/gsc", "g/sc", "g/sc", "gs/c", "gs/sc", "gc/s", "gc/sc", "/gcs"])
    is_dated, is_sloppy = rng.random() < 0.25, rng.random() < 0.3

    def name_file(group, subject, condition, suffix):
        fields = {"g": group, "s": subject, "c": condition}
        folders, stem = ([fields[key] for key in keys] for keys in layout.split("/"))
        if is_dated and not suffix.startswith("2021"):
            suffix = f"{suffix}{gap}2017{rng.randint(1, 12):02}{rng.randint(10, 28)}".lstrip(gap)
        file_gap = rng.choice("_- ") if is_sloppy else gap
        name = file_gap.join(filter(None, [prefix, *stem, suffix])) or "data"
        if is_sloppy:
            name = rng.choice([str.lower, str.upper, str])(name) + rng.choice(["", "", "", " (2)"])
        return Path(*folders, f"{name}.edf")

    return name_file


def outcome(seed):
    truth, paths = random_study(random.Random(seed))
    try:
        is_right = infer_design(paths).structure == truth.structure
    except AmbiguousNames as ambiguity:
        offered = [offer.design.structure for offer in ambiguity.offers]
        return "offered" if truth.structure in offered else "asked"
    return "right" if is_right else "wrong"


def test_the_design_is_found_or_asked_for():
    outcomes = {seed: outcome(seed) for seed in range(1000)}
    counts = Counter(outcomes.values())
    print(counts)
    assert [seed for seed, result in outcomes.items() if result == "wrong"] == []
    assert counts["right"] >= 880
    assert counts["asked"] <= 10
