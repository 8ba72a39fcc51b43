"""Match the runs' effects by the names of their conditions, groups and measures."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from eeginfo.comparison.effects import EFFECT, FEATURE
from eeginfo.core.names import join_and, name_key
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem, shorten, suggestion
from eeginfo.inference.comparison import EVERYONE, GROUPS, KEY, PAIRED, Comparison
from eeginfo.stats.verdicts import HIGHER, LOWER

# New names for conditions and groups, either for all runs or under a run's name.
Match = Mapping[str, "str | Mapping[str, str]"]
OPPOSITE = {HIGHER: LOWER, LOWER: HIGHER}
HOW_TO_MATCH = (
    "If conditions or groups are only called otherwise, say which are the same in `match`"
)


def shared_effects(
    tables: Mapping[str, pd.DataFrame], match: Match
) -> tuple[pd.DataFrame, list[Notice]]:
    """Return the rows of the effects that two or more runs have, from each run's table.

    A comparison keeps the spelling and the order of sides of the first run that has it.
    """
    own = {run: _comparisons(table) for run, table in tables.items()}
    renaming = _renaming({run: _names(found.values()) for run, found in own.items()}, match)
    references: dict[tuple[frozenset[str], ...], Comparison] = {}
    rows = []
    for run, table in tables.items():
        for row in table.to_dict("records"):
            stated = own[run][tuple(row[column] for column in KEY)]
            conditions, groups = (
                tuple(renaming[run][name] for name in names)
                for names in (stated.conditions, stated.groups)
            )
            identity = frozenset(conditions), frozenset(groups)
            reference = references.setdefault(identity, Comparison(conditions, groups))
            # An interaction keeps its sign if both its conditions and its groups change places.
            is_reversed = (conditions != reference.conditions) != (groups != reference.groups)
            labels = {
                "comparison": reference.title,
                "effect_size": "g" if reference.between_groups else "d_z",
                "run": run,
                "reversed": is_reversed,
            }
            if groups != reference.groups:
                row["n_first"], row["n_second"] = row["n_second"], row["n_first"]
            rows.append((_reversed(row) if is_reversed else row) | reference.key | labels)
    effects = pd.DataFrame(rows, columns=None if rows else [*EFFECT, "run", "comparison"])
    by_effect = effects.groupby(EFFECT, sort=False)
    is_shared = by_effect["run"].transform("nunique") > 1
    if not is_shared.any():
        raise InputError(_nothing_shared(effects, list(tables)))
    order = by_effect.ngroup()[is_shared].sort_values(kind="stable").index
    shared = effects.loc[order].reset_index(drop=True)
    return shared, list(_left_out(effects[~is_shared], shared, list(tables)))


def _reversed(row: dict[str, Any]) -> dict[str, Any]:
    return row | {
        "estimate": -row["estimate"],
        "ci_low": -row["ci_high"],
        "ci_high": -row["ci_low"],
        "verdict": OPPOSITE.get(row["verdict"], row["verdict"]),
    }


def _comparisons(table: pd.DataFrame) -> dict[tuple[str, ...], Comparison]:
    """Return the comparison behind each distinct value of the KEY columns."""
    keys = list(table[KEY].drop_duplicates().itertuples(index=False, name=None))
    # A condition's own name may hold the dash that joins two of them.
    pairs = {f"{a} - {b}": (a, b) for kind, a, b, _ in keys if kind == PAIRED}
    comparisons: dict[tuple[str, ...], Comparison] = {}
    for kind, first, second, within in keys:
        if kind == PAIRED:
            comparison = Comparison((first, second), () if within == EVERYONE else (within,))
        elif kind == GROUPS:
            comparison = Comparison((within,), (first, second))
        else:
            conditions = pairs.get(within) or tuple(within.split(" - ", 1))
            comparison = Comparison(conditions, (first, second))
        comparisons[kind, first, second, within] = comparison
    return comparisons


def _names(comparisons: Iterable[Comparison]) -> list[str]:
    return list(dict.fromkeys(n for each in comparisons for n in (*each.conditions, *each.groups)))


def _renaming(names: Mapping[str, list[str]], match: Match) -> dict[str, dict[str, str]]:
    """Return the common name of each run's conditions and groups. Case and separators are free."""
    general = {str(old): str(new) for old, new in match.items() if not isinstance(new, Mapping)}
    _check_known(general, {name for own in names.values() for name in own}, "any run")
    by_run = {}
    for run, changes in match.items():
        if isinstance(changes, Mapping):
            if run not in names:
                cause = f"`match` names the run '{run}', but there is none."
                raise InputError(Problem("match", cause, suggestion(str(run), names)))
            by_run[run] = {str(old): str(new) for old, new in changes.items()}
            _check_known(by_run[run], set(names[run]), run)

    spellings: dict[str, str] = {}
    renaming: dict[str, dict[str, str]] = {}
    for run, own in names.items():
        stated = {name_key(old): new for old, new in (general | by_run.get(run, {})).items()}
        common = renaming[run] = {}
        for name in own:
            new = stated.get(name_key(name), name)
            new = spellings.setdefault(name_key(new), new)
            if twin := next((other for other in common if common[other] == new), None):
                cause = f"'{twin}' and '{name}' of {run} would both be called '{new}'."
                fix = "Give them different names in `match`, if need be for that run alone."
                raise InputError(Problem("match", cause, fix))
            common[name] = new
    return renaming


def _check_known(stated: Iterable[str], names: set[str], where: str) -> None:
    for name in stated:
        if name_key(name) not in map(name_key, names):
            cause = f"`match` names '{name}', which is not a condition or group of {where}."
            raise InputError(Problem("match", cause, f"They are: {', '.join(sorted(names))}."))


def _features(rows: pd.DataFrame) -> list[str]:
    """Return the distinct features, such as "lz1 (alpha_present)"."""
    return [
        f"{measure} ({', '.join(filter(None, others))})"
        for *others, measure in rows[FEATURE].drop_duplicates().to_numpy()
    ]


def _titles(rows: pd.DataFrame) -> str:
    titles = [
        f"'{row.comparison}' ({row.kind})"
        for row in rows.drop_duplicates(["comparison", "kind"]).itertuples()
    ]
    return shorten(titles, 3)


def _nothing_shared(effects: pd.DataFrame, runs: Sequence[str]) -> Problem:
    """Say whether it is the studies, the comparisons or the measures that the runs do not share."""
    by_run = {run: effects[effects["run"] == run] for run in runs}

    def is_common(columns: list[str]) -> bool:
        return bool(effects.drop_duplicates([*columns, "run"]).duplicated(columns).any())

    if not is_common(["study"]):
        parts = [
            f"{run} has verdicts of the {join_and(rows['study'].unique())}"
            if len(rows)
            else f"{run} has no verdict on conditions or groups"
            for run, rows in by_run.items()
        ]
        fix = (
            "Run the contrast or the networks to its end in each folder. Predictors, scores, "
            "external signals and the triplets are not compared."
        )
    elif not is_common(["study", *KEY]):
        parts = [f"{run} compares {_titles(rows) or 'nothing'}" for run, rows in by_run.items()]
        fix = f"{HOW_TO_MATCH}. A paired comparison never matches one of groups."
    else:
        parts = [f"{run} has {shorten(_features(rows)) or 'none'}" for run, rows in by_run.items()]
        fix = "Run them with a common measure, in a variant or band of the same name."
    cause = f"the runs have nothing in common to compare: {'; '.join(parts)}."
    return Problem("nothing_shared", cause, fix)


def _left_out(alone: pd.DataFrame, shared: pd.DataFrame, runs: Sequence[str]) -> Iterator[Notice]:
    """Yield the comparisons and the features of each run that no other run has."""
    comparison = ["study", *KEY]
    known = pd.MultiIndex.from_frame(shared[comparison])
    has_partner = pd.MultiIndex.from_frame(alone[comparison]).isin(known)
    for run in runs:
        is_own = (alone["run"] == run).to_numpy()
        if len(rows := alone[is_own & ~has_partner]):
            cause = f"no other run shares an effect of {_titles(rows)}, so none is shown"
            yield Notice("unmatched_comparisons", cause, HOW_TO_MATCH, (run,))
        if len(rows := alone[is_own & has_partner]):
            cause = f"no other run has {shorten(_features(rows))} in the same comparison"
            yield Notice("unmatched_measures", cause, about=(run,))
