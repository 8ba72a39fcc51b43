"""Choose a recording's channels and their reference."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from eeginfo.arrays import Floats
from eeginfo.core.limits import CHANNELS_ANALYSED, VALUES_IN_MEMORY, check_limit
from eeginfo.core.notices import without_kinds
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.channel_types import INTRACRANIAL, MEG, correct_channel_types
from eeginfo.recordings.io.labels import channel_key, list_channels
from eeginfo.recordings.io.reader_errors import translate_reader_errors
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.montage.marks import ChannelMarks, match_marks
from eeginfo.recordings.montage.names import (
    apply_rename,
    check_one_type,
    match_channels,
    names_as_asked,
    sensor_channels,
)
from eeginfo.recordings.montage.positions import (
    MIN_POSITIONS,
    ChannelPositions,
    has_position,
    locate_channels,
)
from eeginfo.recordings.montage.splines import laplacian_weights
from eeginfo.recordings.source import Preparation, Source


@dataclass(frozen=True)
class Selection:
    """A recording with its chosen channels and reference. Integers are channel indices.

    - `names` are all of the file's labels, after `rename`.
    - `reference` has the channels whose mean is subtracted.
    - `auto_selected` has the channels that `channels: all` or the average reference selected, and
      `left_out` names the others, each with the reason.
    - `core` has the chosen channels that `core_channels` names, if any.
    - `laplacian` (reference x chosen) gives the current source density, in place of subtracting the
      mean.
    - `marks` has the decisions on channels. `cleaning.applying.open_signal` acts on them.
    - `path` is that of its `Source`.
    """

    recording: Recording
    names: list[str]
    chosen: list[int]
    reference: list[int]
    auto_selected: list[int]
    left_out: list[str]
    core: list[int]
    positions: ChannelPositions
    laplacian: Floats | None = None
    marks: ChannelMarks = field(default_factory=ChannelMarks)
    path: str = ""

    @property
    def labels(self) -> list[str]:
        return [self.names[index] for index in self.chosen]

    @property
    def needed(self) -> list[int]:
        """The channels to read: the chosen ones, then the remaining reference channels."""
        return list(dict.fromkeys(self.chosen + self.reference))

    @property
    def is_all_marked(self) -> bool:
        """Whether decisions drop every chosen channel."""
        return set(self.chosen) <= set(self.marks.dropped)

    @property
    def is_meg(self) -> bool:
        return self.recording.channel_types[self.chosen[0]] in MEG

    @property
    def is_scalp_voltage(self) -> bool:
        """Whether the signal is a scalp potential, so that thresholds in µV apply."""
        kind = self.recording.channel_types[self.chosen[0]]
        return kind not in (*MEG, *INTRACRANIAL, "csd") and self.laplacian is None

    def read_channels(self, indices: Sequence[int], first: int, stop: int) -> Floats:
        fix = "Set `samples`, or choose fewer channels."
        check_limit((stop - first) * len(indices), VALUES_IN_MEMORY, "values in one stretch", fix)
        with translate_reader_errors(self.recording.notes):
            return self.recording.read(indices, first, stop)

    def referenced(self, x: Floats) -> Floats:
        """Re-reference samples x `needed` channels, and return samples x chosen channels."""
        stored = x[:, : len(self.chosen)]
        if not self.reference:
            return stored
        reference = x[:, list(map(self.needed.index, self.reference))]
        if self.laplacian is not None:
            return reference @ self.laplacian
        return stored - reference.mean(axis=1, keepdims=True)


def with_laplacian(selection: Selection) -> Selection:
    """Add the surface Laplacian for `reference: csd`, over the channels that have positions."""
    indices = list(dict.fromkeys(selection.reference + selection.chosen))
    positions = selection.positions.metres[indices]
    placed = [index for index, known in zip(indices, has_position(positions), strict=True) if known]
    lacking = [selection.names[index] for index in selection.chosen if index not in placed]
    if lacking or len(placed) < MIN_POSITIONS:
        cause = f"channel {list_channels(lacking)} has none" if lacking else f"it has {len(placed)}"
        raise InputError(
            Problem(
                "no_positions",
                f"`reference: csd` needs the scalp positions of at least {MIN_POSITIONS} channels "
                f"and of every chosen one; {cause}.",
                "Map the labels to 10-05 names with `rename`, or choose another reference.",
            )
        )
    weights = laplacian_weights(positions[has_position(positions)])
    return replace(
        selection, reference=placed, laplacian=weights[:, list(map(placed.index, selection.chosen))]
    )


def choose_channels(recording: Recording, source: Source, preparation: Preparation) -> Selection:
    """Select the channels to analyse and the reference channels.

    Also corrects `recording.channel_types` in place, from the labels after `rename`.
    """
    names = apply_rename(recording.labels, preparation.rename)
    recording.channel_types, doubts = correct_channel_types(names, recording.channel_types)
    wanted = source.channels or preparation.channels
    average = preparation.reference in ("average", "csd")
    named = [wanted, preparation.core_channels, preparation.exclude_channels]
    if not average:
        named.append(preparation.reference)
    asked = [name for listed in named for name in listed or []]
    names = names_as_asked(names, recording.channel_types, asked)
    marks = match_marks(source.decisions, recording, names, preparation.rename)
    # A decision replaces the file's own mark.
    decided = [recording.labels[index] for index in (*marks.dropped, *marks.kept)]
    recording.bads = [label for label in recording.bads if label not in decided]
    marked_bad = [names[index] for index in marks.dropped]
    bads = {
        name for name, label in zip(names, recording.labels, strict=True) if label in recording.bads
    }

    repairs_bads = preparation.cleaning and preparation.cleaning.bad_channels
    # Where a subject's files are cleaned apart, one file's mark must not change the montage.
    is_apart = preparation.clean_by != "subject" and preparation.quality_checks.epochs
    keeps_bads = repairs_bads and is_apart and not wanted

    # `channels: all` and the average reference use every sensor that is neither bad nor excluded.
    good: list[str] = []
    left_out = []
    if average or not wanted:
        excluded = set(map(channel_key, preparation.exclude_channels))
        sensors = sensor_channels(names, recording.channel_types, preparation.channel_type)
        reasons = {
            name: kind
            for name, kind in zip(names, recording.channel_types, strict=True)
            if name not in sensors
        }
        reasons |= {name: "bad" for name in sensors if name in bads}
        reasons |= {name: "excluded" for name in sensors if channel_key(name) in excluded}
        good = [name for name in sensors if name not in reasons]
        if keeps_bads:
            reasons = {name: reason for name, reason in reasons.items() if reason != "bad"}
        left_out = [f"{name} ({reasons[name]})" for name in names if name in reasons]
        if marked := [name for name in sensors if reasons.get(name) == "bad"]:
            recording.note(
                "marked_bad", f"channel {list_channels(marked)} is marked bad, and is left out"
            )
        if not good:
            raise InputError(Problem("no_channel_left", "every channel is excluded or marked bad."))
        recording.notes += doubts
    if preparation.reference:
        recording.notes = without_kinds(["average_unapplied"], recording.notes)

    chosen = match_channels(wanted, names) if wanted else good
    if keeps_bads:
        chosen = [name for name in sensors if name not in reasons]
    elif repairs_bads and not wanted:
        # Every recording needs all core channels, so bad ones are kept for cleaning to repair.
        core_names = match_channels(preparation.core_channels or [], names)
        chosen = good + [name for name in core_names if name in bads]
    if average:
        reference = [name for name in good if name not in marked_bad]
    else:
        reference = match_channels(preparation.reference or [], names)
    if (bad := [name for name in reference if name in marked_bad]) and set(chosen) - set(
        marked_bad
    ):
        cause = f"`decisions` drops channel {list_channels(bad)}, which is in `reference`."
        fix = "Choose another reference, or drop the recording."
        raise InputError(Problem("reference_marked_bad", cause, fix))
    check_limit(len(chosen), CHANNELS_ANALYSED, "channels", "List fewer in `channels`.")
    check_one_type([recording.channel_types[names.index(name)] for name in chosen + reference])
    repaired = chosen if repairs_bads else []
    used = dict.fromkeys(chosen + reference)
    if bad := [name for name in used if name in bads and name not in repaired]:
        cause = f"channel {list_channels(bad, len(bad))} is marked bad."
        fix = "Choose other channels, or leave this recording out with `on_bad_recording: skip`."
        if preparation.quality_checks.shares_contacts and set(bad) <= set(chosen):
            fix = "Add `bad_channels: flat` to `cleaning`, which leaves such contacts out."
        raise InputError(Problem("channel_marked_bad", cause, fix))
    outside = [name for name in chosen if name not in good and name not in bads]
    if outside and preparation.reference == "average":
        recording.note(
            "outside_average",
            f"channel {list_channels(outside)} is analysed, but is not in the average",
        )
    core = _core_indices(preparation, chosen, names, bads)
    positions = locate_channels(recording, names)
    recording.notes += positions.notes
    return Selection(
        recording,
        names,
        chosen=[names.index(name) for name in chosen],
        reference=[names.index(name) for name in reference],
        auto_selected=[names.index(name) for name in good if name not in marked_bad],
        left_out=left_out,
        core=core,
        positions=positions,
        marks=marks,
        path=source.path,
    )


def _core_indices(
    preparation: Preparation, chosen: list[str], names: list[str], bads: set[str]
) -> list[int]:
    """Return the indices of `core_channels`, which must all be among the chosen channels."""
    core = match_channels(preparation.core_channels or [], names)
    if lacking := [name for name in core if name not in chosen]:
        why = "is marked bad" if bads.issuperset(lacking) else "is not among the chosen channels"
        raise InputError(
            Problem(
                "core_channel_lacking",
                f"channel {list_channels(lacking)} of `core_channels` {why}.",
                "List it in `channels`, or take another for the core.",
            )
        )
    return list(map(names.index, core))
