"""`eeginfo measures`: list and describe the built-in measures, or check a user's measure."""

import textwrap
from pathlib import Path

from eeginfo.errors import InputError, suggestion
from eeginfo.measuring.catalogue import SETS, Measure, describe_measure, find_measures

WIDTH = 100


def built_in_measures() -> dict[str, Measure]:
    """Return the built-in measures by name, starting with the members of the sets in order."""
    files = find_measures([])
    names = dict.fromkeys([*(name for members in SETS.values() for name in members), *files])
    return {name: describe_measure(files[name][0]) for name in names}


def listing() -> str:
    """Return each measure's name and summary, under the heading of its set."""
    measures = built_in_measures()
    lines = []
    column = max(map(len, measures)) + 4
    for title, names in _sections(measures).items():
        lines += ["", f"{title}:"]
        for name in names:
            mark = "*" if measures[name].per_channel else ""
            start = f"  {name}{mark}".ljust(column)
            summary = measures[name].parts["Summary"]
            lines += textwrap.wrap(
                summary, WIDTH, initial_indent=start, subsequent_indent=" " * column
            )
    ending = "* has a value for each channel. `eeginfo measures NAME` gives formula and reference."
    return "\n".join([*lines[1:], "", ending])


def description(name: str) -> str:
    """Return a measure's name, unit and docstring."""
    measures = built_in_measures()
    if name not in measures:
        raise InputError(f"there is no measure '{name}'. {suggestion(name, measures)}")
    unit = f" ({measures[name].unit})" if measures[name].unit else ""
    return f"{name}{unit}\n\n{measures[name].docstring}"


def markdown() -> str:
    """Return the entries of docs/measures.md."""
    measures = built_in_measures()
    paragraphs = []
    for title, names in _sections(measures).items():
        paragraphs.append(f"## {title}")
        for name in names:
            measure = measures[name]
            parts = measure.parts
            scope = "per channel" if measure.per_channel else ""
            facts = ", ".join(filter(None, [measure.unit, scope]))
            paragraphs += [
                f"### `{name}`" + (f" ({facts})" if facts else ""),
                f"{parts['Summary']} {parts['Sign']}".replace("*", r"\*"),
                f"{parts['Formula']} *{parts['Reference']}*",
            ]
    return "\n\n".join(paragraphs) + "\n"


def check(measure: str) -> bool:
    """Print the outcome of each check on a measure's file, and return whether none failed."""
    from eeginfo.api.checks import check_measure  # slow to import

    outcomes = check_measure(Path(measure))
    for outcome in outcomes:
        detail = f": {outcome.detail}" if outcome.detail else ""
        print(f"{outcome.status:8}{outcome.check}{detail}")
    return all(outcome.status != "failed" for outcome in outcomes)


def _sections(measures: dict[str, Measure]) -> dict[str, list[str]]:
    in_sets = {name for members in SETS.values() for name in members}
    sections = {f"Set {name}": members for name, members in SETS.items()}
    return sections | {"In no set": [name for name in measures if name not in in_sets]}
