"""What the review's pages show. These records become their JSON, with null for NaN.

`review/index.html` has the `Review`, and shows each recording's `Page` from the script
`review/recordings/<code>.js`. A field that is described as "not blind" may give away a subject,
group, condition or path.
"""

from dataclasses import dataclass, field
from typing import Literal

from eeginfo.report.review.packing import Packed

# "unused" is a file that was not needed, or an epoch beyond the equalised number of trials.
RecordingStatus = Literal["analysed", "unusable", "dropped", "unused"]
EpochStatus = Literal["kept", "rejected", "unused"]
# "left out" is a bad channel that the file marks, or one of a file that was not cut into epochs.
ChannelStatus = Literal["good", "interpolated", "dropped", "left out"]


@dataclass(frozen=True)
class Channel:
    """One channel of a page.

    Attributes:
        key: Equals the `channel_key` of the sheet's rows about it.
        is_manual: A decision set its status, and `reason` has the user's words.
        position: Right and front. Radius 1 is the level of the nasion and the ears.
    """

    name: str
    key: str
    status: ChannelStatus = "good"
    reason: str = ""
    is_manual: bool = False
    position: list[float] | None = None


@dataclass(frozen=True)
class Traces:
    """An epoch's samples less their mean, as `Page.channels` x points in `Page.unit`.

    The points are evenly spread over the epoch, and the matrices may differ in their number.

    Attributes:
        before: Re-referenced, but neither cleaned nor filtered.
        after: Cleaned and filtered, before any variant. NaN for a channel that is not analysed.
            None if it could not be computed.
        components: `Page.components` x points, each in units of its usual size.
        is_envelope: `before` has too many samples, so its points are the extremes of short runs.
    """

    before: Packed
    after: Packed | None = None
    components: Packed | None = None
    is_envelope: bool = False


@dataclass(frozen=True)
class Epoch:
    """An epoch, trial, average or segment. Those of a page are sorted, and trials may overlap.

    Attributes:
        onset, duration: In seconds of the file, as a decision about it must state them.
        reason: Why it is not kept, or the user's words if `is_manual`.
        kind: That reason without a channel or the user's words, for a legend.
        faults: For each kind of fault, the rows of `Page.channels` that have it, the worst first.
        condition: Not blind.
        tmin: For a trial, the time of its first sample from the event, in seconds.
        is_examined: False for a stretch that the run did not cut, and that is shown so that the
            file can be seen at all. Its status is "unused".
        traces: None if it is not in the sample of a long recording.
    """

    onset: float
    duration: float
    status: EpochStatus
    reason: str = ""
    kind: str = ""
    is_manual: bool = False
    faults: dict[str, list[int]] = field(default_factory=dict)
    condition: str = ""
    tmin: float | None = None
    is_examined: bool = True
    traces: Traces | None = None


@dataclass(frozen=True)
class Spectra:
    """Each channel's mean power density, as channels x frequencies in dB re 1 unit²/Hz.

    `before` is over all epochs with traces, and `after` over the kept ones among them.
    """

    frequencies: list[float]
    before: Packed
    after: Packed | None


@dataclass(frozen=True)
class Component:
    """An ICA component.

    Attributes:
        weights: Its map, with one value for each of `Page.component_positions`.
        component, component_map: As a decision states them. Those of a decision that holds for it
            may come from an earlier ICA.
        power: In dB, at `frequencies`.
    """

    number: int
    label: str
    probability: float
    is_excluded: bool
    is_manual: bool
    reason: str
    weights: list[float]
    frequencies: list[float]
    power: list[float]
    component: int | None
    component_map: str


@dataclass(frozen=True)
class Page:
    """One file of one subject, with the epochs of all the sheet's rows that name it.

    If the file cannot be read, it has only its code, and `Entry.problems` has the cause.

    Attributes:
        seconds: The length of the file, with any gaps.
        overview: The peak-to-peak amplitude before cleaning, as channels x equal bins of `seconds`.
        bad_spans: The onset and duration of each stretch that the file's annotations mark as bad.
        amplitudes_before, amplitudes_after: Peak to peak, as channels x epochs.
        notes: Sentences on what was done and on what is shown.
    """

    code: str
    unit: str = "µV"
    sfreq: float | None = None
    seconds: float | None = None
    channels: list[Channel] = field(default_factory=list)
    epochs: list[Epoch] = field(default_factory=list)
    overview: Packed | None = None
    bad_spans: list[list[float]] = field(default_factory=list)
    amplitudes_before: Packed | None = None
    amplitudes_after: Packed | None = None
    spectra: Spectra | None = None
    components: list[Component] = field(default_factory=list)
    component_positions: list[list[float] | None] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Entry:
    """A recording's line of the index.

    Attributes:
        code: Names its page, and reveals nothing.
        subject, path, conditions, group, session, problems, warnings: Not blind.
        path: As a decision must spell it, relative to the sheet.
        verdict: Why it is not analysed, in a few words. Empty if it is.
        noun: What its epochs are: "epoch", "trial", "average", "window" or "segment".
        rejections: The number of rejected epochs of each `Epoch.kind`, the commonest first.
        bad_channels: Those that are not good.
    """

    code: str
    study: str
    subject: str
    path: str
    conditions: list[str]
    status: RecordingStatus
    verdict: str = ""
    group: str = ""
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    noun: str = "epoch"
    kept: int = 0
    rejected: int = 0
    rejections: dict[str, int] = field(default_factory=dict)
    channels: int = 0
    bad_channels: list[Channel] = field(default_factory=list)
    excluded_components: int = 0
    seconds: float | None = None
    session: str = ""
    clean_by: str = "subject"


@dataclass(frozen=True)
class Row:
    """A row of the sheet `decisions`. `cells` has its text by column, to be saved unchanged.

    The other fields say how it was understood. `path` is spelled as `Entry.path`, and is empty in
    a row about all of a subject's recordings. `subject` is empty if the file serves several, and
    both are if the row concerns no recording of the review.
    """

    cells: dict[str, str]
    action: str
    reason: str
    subject: str
    path: str
    channel_key: str
    onset: float | None
    duration: float | None
    component: int | None
    component_map: str = ""


@dataclass(frozen=True)
class Sheet:
    """A sheet of decisions, as it was when the pages were made.

    Attributes:
        path: Where to save it, from the study's folder.
        studies: Those whose recordings it is about.
        is_configured: False if the user has yet to set `decisions` to `path` in those sections.
        columns: The user's, followed by any that a decision may need and the sheet lacks.
        headings, title, comments: As in `Layout`.
    """

    path: str
    studies: list[str]
    is_configured: bool
    columns: list[str]
    rows: list[Row]
    headings: dict[str, str]
    title: list[list[str]]
    comments: list[list[list[str]]]


@dataclass(frozen=True)
class Review:
    """What all pages share.

    Attributes:
        key: Tells this study from others in the browser's storage.
        entries: Worst first.
        made: Changes whenever the entries or the sheets do.
    """

    key: str
    entries: list[Entry]
    sheets: list[Sheet]
    made: str
