"""Decide which of a file's event names a requested name means."""

import re
from collections.abc import Collection, Sequence

from eeginfo.core.names import join_and, name_key
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.events.sleep_stages import hypnogram_stages, stages_selected_by
from eeginfo.recordings.io.annotations import BOUNDARY, Alias, JoinedName, bad_annotations
from eeginfo.recordings.io.recording import Annotation, Recording
from eeginfo.recordings.source import Source

# BrainVision's marker types, which MNE puts before a description. Each has codes of its own.
MARKER_TYPES = {"Stimulus", "Response", "Comment"}
MAX_LISTED = 100  # event names in one message


def event_markers(recording: Recording) -> list[Annotation]:
    """Return each event once, without boundaries, BAD spans and the stages of a hypnogram."""
    texts = {marker.description for marker in recording.annotations}
    others = {*filter(BOUNDARY.match, texts), *hypnogram_stages(recording)}
    bad = set(bad_annotations(recording))
    return [
        marker
        for marker in recording.annotations
        if not (marker.description in others or marker in bad or isinstance(marker, Alias))
    ]


def match_names(
    wanted: str,
    recording: Recording,
    present: Collection[str] | None = None,
    others: Collection[str] = (),
) -> list[str]:
    """Return the names in the file that `wanted` means, sorted.

    A name that the file has means only itself. Otherwise it means a sleep stage of a hypnogram, or
    one name that is spelled a little differently, or, as in MNE, the names that have it as a tag.

    Args:
        present: The names to choose from. By default, those of all annotations.
        others: The names that other rows of the sheet ask for, which cannot stand in for `wanted`.

    Raises:
        InputError: If it could mean either of two names, as "go" could "Go" and "GO".
    """
    if present is None:
        present = {annotation.description for annotation in recording.annotations}
    if wanted in present:
        return [wanted]
    joined = {alias.description for alias in recording.annotations if isinstance(alias, JoinedName)}
    events = set(present) - joined
    names = _same_stage(wanted, recording, events)
    if not names:
        respelled = [name for name in present if _key(name) == _key(wanted)]
        tagged = [] if recording.averaged else _tagged(wanted, events)
        names = sorted({*respelled, *tagged})
        if len(names) > 1 and (respelled or _are_rivals(wanted, names)):
            cause = f"'{wanted}' could mean {' or '.join(map(repr, names))}."
            fix = "Give one of them as the `annotation`, with its case and spaces."
            raise InputError(Problem(f"ambiguous_annotation: {wanted}", cause, fix))
    return [] if len(names) == 1 and names[0] in others else names


def annotations_named(
    recording: Recording, names: Sequence[str], others: Collection[str] = ()
) -> list[Annotation]:
    """Return the annotations that any of the names means, by `match_names`."""
    present = {annotation.description for annotation in recording.annotations}
    texts = {text for name in names for text in match_names(name, recording, present, others)}
    return [annotation for annotation in recording.annotations if annotation.description in texts]


def row_annotations(recording: Recording, source: Source) -> list[Annotation]:
    """Return the annotations that a row means by its `annotation`, or else by its condition."""
    name = source.annotation or source.condition
    return annotations_named(recording, [name], [name, *source.other_annotations])


def other_rows_annotations(recording: Recording, source: Source) -> list[Annotation]:
    """Return the annotations that the file's other rows in the sheet mean."""
    names = [source.annotation or source.condition, *source.other_annotations]
    return annotations_named(recording, source.other_annotations, names)


def note_match(
    wanted: str, recording: Recording, present: Collection[str], others: Collection[str]
) -> None:
    """Note the names that stand in for `wanted`, or else like names that no row takes."""
    names = match_names(wanted, recording, present, others)
    if names == [wanted]:
        rest = sorted({*present} - {wanted, *others})
        like = [name for name in rest if _key(name.rstrip(".")) == _key(wanted)]
        like = like or _same_stage(wanted, recording, rest)
        if like:
            cause = f"'{wanted}' does not include the file's {join_and(map(repr, like))}"
            recording.note(f"like_name: {wanted}", cause, "to pool them, add a row for each name")
    elif names:
        listed = shorten(list(map(repr, names)), 12)
        recording.note("marker_matched", f"'{wanted}' is taken to mean {listed}")


def _same_stage(wanted: str, recording: Recording, present: Collection[str]) -> list[str]:
    selected = stages_selected_by(wanted)
    if not selected:
        return []
    stages = hypnogram_stages(recording)
    return sorted(name for name in present if stages.get(name) in selected)


def _tagged(wanted: str, present: Collection[str]) -> list[str]:
    """Return the names that have all tags of `wanted`, in its very spelling if any has.

    A file that has both "right" and "response/right" tells events apart by that prefix. There,
    "response/left" is no "left".
    """
    splits = {name: name.partition("/") for name in present if "/" in name}
    telling = {prefix for prefix, _, rest in splits.values() if rest in present}
    tags = {
        name: name.split("/")
        for name, (prefix, _, rest) in splits.items()
        if not (prefix in telling and _key(rest) == _key(wanted))
    }
    asked = wanted.split("/")
    exact = [name for name in tags if set(asked) <= set(tags[name])]
    return exact or [name for name in tags if {*map(_key, asked)} <= {*map(_key, tags[name])}]


def _are_rivals(wanted: str, names: Sequence[str]) -> bool:
    """Tell whether tagged names spell a wanted tag in two ways, or differ in their marker type."""
    keys = set(map(_key, wanted.split("/")))
    spellings = {tag for name in names for tag in name.split("/") if _key(tag) in keys}
    types = MARKER_TYPES & {name.partition("/")[0] for name in names}
    return len(spellings) > len(keys) or len(types) > 1


def _key(name: str) -> str:
    """Ignore case and padding. EEGLAB's numeric event 1 is read as "1.0"."""
    return name_key(re.sub(r"^(-?\d+)\.0$", r"\1", name.strip()))
