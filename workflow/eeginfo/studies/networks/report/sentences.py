"""The sentences on what a comparison found. They claim no more than the published verdicts."""

from collections.abc import Iterator, Sequence

import pandas as pd

from eeginfo.core.names import capitalised, join_and, spaced
from eeginfo.errors import shorten
from eeginfo.inference.comparison import INTERACTION, is_underpowered
from eeginfo.inference.doubts import SEPARATOR
from eeginfo.publishing.report_elements import counted, number, percent
from eeginfo.stats.verdicts import DIRECTIONAL, DOUBTFUL, LEVEL, NOT_SHOWN, NOT_TESTED, POWER
from eeginfo.studies.networks.case_results import FINDINGS, CaseResults, with_verdict
from eeginfo.studies.networks.families import FAMILIES
from eeginfo.studies.networks.outline import Outline
from eeginfo.studies.networks.terms import (
    band_range,
    case_label,
    channel_name,
    edge_name,
    measure_name,
    method_name,
)

MAX_NAMED = 3
# Each region is the part of the head beyond this distance from its centre, on a radius of 1.
REGIONS = {
    "at the front": ("front", 0.2),
    "at the back": ("front", -0.2),
    "on the left": ("right", -0.1),
    "on the right": ("right", 0.1),
}
COMPONENT_CAVEAT = "This is a claim about a network as a whole, and not about any one connection."


def findings(results: CaseResults, positions: pd.DataFrame, outline: Outline) -> list[str]:
    """Return the sentences on one case. The first stands alone, and is its strongest finding."""
    setting = f"At {band_range(results.band, outline.cases)}"
    method = method_name(results.method, outline.cases)
    sentences = [*_clear(results, method, positions), *_doubtful(results, method, positions)]
    if not sentences:
        return [f"{setting}, {_nothing(results, method)}"]
    return [f"{setting}, {sentences[0]}", *map(capitalised, sentences[1:])]


def _clear(results: CaseResults, method: str, positions: pd.DataFrame) -> Iterator[str]:
    """Yield a clause on each of the edges, components and measures that have a direction."""
    subject = quantity_name(method, results)
    at_edges = {
        direction: f"at {edges_phrase(rows, len(results.edges), positions)}"
        for direction in DIRECTIONAL
        if len(rows := with_verdict(results.edges, direction))
    }
    if at_edges:
        yield f"{subject} is {_directions(at_edges, results)}."
    in_networks = {
        direction: f"somewhere in {networks_phrase(rows, results, positions)}"
        for direction in DIRECTIONAL
        if len(rows := with_verdict(results.components, direction))
    }
    if in_networks:
        also = "also " if at_edges and set(in_networks) <= set(at_edges) else ""
        yield f"{subject} is {also}{_directions(in_networks, results)}. {COMPONENT_CAVEAT}"
    first, second = results.comparison.side_names
    for direction in DIRECTIONAL:
        if names := list(map(measure_name, with_verdict(results.measures, direction)["measure"])):
            quantity = quantity_name(f"the {join_and(names)} of the graphs of {method}", results)
            verb = "are" if len(names) > 1 and results.comparison.kind != INTERACTION else "is"
            yield f"{quantity} {verb} {direction} in {first} than in {second}."


def quantity_name(name: str, results: CaseResults) -> str:
    """Name what is higher or lower. In an interaction it is the difference between conditions."""
    if results.comparison.kind != INTERACTION:
        return name
    conditions = " minus ".join(map(spaced, results.comparison.conditions))
    return f"the difference ({conditions}) in {name}"


def _directions(places: dict[str, str], results: CaseResults) -> str:
    """Join the place of each direction, as in "higher in a than in b at X, and lower at Y"."""
    first, second = results.comparison.side_names
    (direction, place), *others = places.items()
    clauses = [f"{direction} in {first} than in {second} {place}"]
    return ", and ".join([*clauses, *(" ".join(other) for other in others)])


def _doubtful(results: CaseResults, method: str, positions: pd.DataFrame) -> Iterator[str]:
    """Yield a clause on all doubtful results, without a direction, which may itself be in doubt."""
    tables = [results.edges, results.components, results.measures]
    edges, components, measures = (with_verdict(table, DOUBTFUL) for table in tables)
    places = []
    if len(edges):
        places.append(f"at {edges_phrase(edges, len(results.edges), positions)}")
    if len(components):
        places.append(f"in {networks_phrase(components, results, positions)}")
    if len(measures):
        names = list(map(measure_name, measures["measure"]))
        many = len(names) > MAX_NAMED
        places.append(f"in {len(names)} graph measures" if many else f"in the {join_and(names)}")
    if places:
        first, second = results.comparison.side_names
        cells = [*edges["doubts"], *components["doubts"], *measures["doubts"]]
        yield (
            f"{quantity_name(method, results)} may differ between {first} and {second} "
            f"{join_and(places)}, but this is doubtful{reasons(cells)}."
        )


def reasons(cells: Sequence[str]) -> str:
    """Return the end of a sentence that gives these cells of `doubts`, each doubt once."""
    doubts = dict.fromkeys(doubt for cell in cells for doubt in cell.split(SEPARATOR) if doubt)
    scope = ", for one or more of these reasons" if len(set(cells)) > 1 and len(doubts) > 1 else ""
    return f"{scope}: {SEPARATOR.join(doubts)}" if doubts else ""


def _nothing(results: CaseResults, method: str) -> str:
    first, second = results.comparison.side_names
    if results.tests["verdict"].eq(NOT_TESTED).all():
        return f"{method} could not be tested{reasons(results.edges['note'].tolist())}."
    if has_too_few_subjects(results):
        return f"no claim is made about {method}: with so few subjects, no test can pass."
    untested = " Some could not be tested." if results.has(NOT_TESTED) else ""
    return (
        f"{quantity_name(method, results)} is not shown to differ between {first} and {second} "
        f"at any connection, in any network of them or in any graph measure.{untested}"
    )


def has_too_few_subjects(results: CaseResults) -> bool:
    """Tell whether nothing is shown because no test of this size could pass the correction."""
    n_first, n_second = (int(results.edges[side].max()) for side in ("n_first", "n_second"))
    too_few = is_underpowered(results.comparison.kind, n_first, n_second, LEVEL / FAMILIES)
    return too_few and not results.has(*FINDINGS)


def edge_names(edges: pd.DataFrame) -> list[str]:
    return list(map(edge_name, edges["channel_a"], edges["channel_b"]))


def edges_phrase(edges: pd.DataFrame, total: int, positions: pd.DataFrame) -> str:
    """Return a phrase such as "2 of 120 connections (C4–P3 and O1–O2)"."""
    return f"{len(edges):,} of {counted(total, 'connection')} ({place(edges, positions)})"


def networks_phrase(components: pd.DataFrame, results: CaseResults, positions: pd.DataFrame) -> str:
    """Return a phrase such as "a network of 14 connections (mostly at the back)"."""
    size = counted(int(components["size"].sum()), "connection")
    where = place(results.edges_of(components), positions)
    if len(components) == 1:
        return f"a network of {size} ({where})"
    return f"each of {len(components)} networks, of {size} in all ({where})"


def place(edges: pd.DataFrame, positions: pd.DataFrame) -> str:
    """Name a few edges or, for more, the region that holds most, and the busiest channels."""
    if len(edges) <= MAX_NAMED:
        return join_and(edge_names(edges))
    ends = pd.concat([edges["channel_a"], edges["channel_b"]])
    points = positions.set_index("channel").reindex(ends)
    regions = []
    for name, (axis, border) in REGIONS.items():
        is_inside = (points[axis] / border > 1).to_numpy().reshape(2, -1).all(axis=0)
        if is_inside.mean() > 0.5:
            regions.append(name)
    parts = [f"mostly {join_and(regions)} of the head"] if regions else []
    counts = ends.value_counts().rename(channel_name)
    # A channel that is tied with one that goes unnamed does not stand out.
    hubs = counts.index[counts > counts.iloc[MAX_NAMED]].tolist()
    if hubs:
        parts.append(f"most often involving {join_and(hubs)}")
    else:
        parts.append(f"among {shorten(counts.index.tolist(), MAX_NAMED + 2)}")
    return ", ".join(parts)


def other_cases(results: CaseResults, cases: Sequence[CaseResults], outline: Outline) -> str:
    """Say which other methods and bands have a finding in the same comparison."""
    others = [case for case in cases if case is not results]
    clear = [case for case in others if case.has(*DIRECTIONAL)]
    doubtful = [case for case in others if case.has(DOUBTFUL) and case not in clear]
    sentences = []
    also = "also " if results.has(*DIRECTIONAL) else ""
    for opening, chosen in {f"is {also}shown": clear, "is doubtful": doubtful}.items():
        if labels := [case_label(case.method, case.band, outline.cases) for case in chosen]:
            sentences.append(f"A difference {opening} in {'; '.join(labels)}.")
    if sentences or not others:
        return " ".join(sentences)
    if results.has(*FINDINGS):
        return "No other method or band shows a difference."
    return "No difference is shown in any other method or band either."


def power_sentence(results: CaseResults) -> str:
    """State how large an effect at one connection could have been found, if any was missed."""
    effects = with_verdict(results.edges, NOT_SHOWN)["detectable_effect"].dropna()
    if effects.empty or has_too_few_subjects(results):
        return ""
    return (
        f"The study had about {percent(POWER)} power for a true effect of "
        f"{number(effects.median(), 1)} SD at a single connection, and more power if the "
        "connections are correlated."
    )
