"""One-sided manual decisions raise a doubt, and balanced ones do not."""

from dataclasses import asdict, replace

import pandas as pd
import pytest

from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.inference.doubts import DoubtKind
from eeginfo.recordings.decisions import DROP, KEEP
from eeginfo.recordings.quality.decided import PARTNER, Effect
from eeginfo.studies.contrast.verdicts.notices import count_warnings
from eeginfo.studies.contrast.verdicts.tables import CHANNEL_FEATURE
from support import judge_of, layout_of

SUBJECTS = [f"s{number}" for number in range(12)]
EFFECTS = {
    DoubtKind.RECORDINGS_DROPPED: Effect("recording", DROP, "", "asleep"),
    DoubtKind.RECORDINGS_KEPT: Effect("recording", KEEP, "", "short"),
    DoubtKind.EPOCHS_DROPPED: Effect("span", DROP, "0 to 1 s", "noise", epochs=1),
    DoubtKind.EPOCHS_SPARED: Effect("span", KEEP, "0 to 9 s", "alpha", epochs=2, overruled=1),
    DoubtKind.SEGMENTS_MOVED: Effect("span", DROP, "0 to 1 s", "noise", avoided=True),
    DoubtKind.CHANNELS_KEPT: Effect("channel", KEEP, "Fz", "fine"),
    DoubtKind.COMPONENTS_DROPPED: Effect("component", DROP, "3", "heart"),
    DoubtKind.COMPONENTS_KEPT: Effect("component", KEEP, "0", "brain"),
}


def paired():
    cells = [(subject, "", condition) for condition in "ab" for subject in SUBJECTS]
    layout = replace(layout_of(["m"]), conditions=["a", "b"])
    return pd.DataFrame(cells, columns=["subject", "group", "condition"]), layout


def grouped(conditions=("rest",)):
    cells = [(g + s, g, c) for g in "ab" for s in SUBJECTS for c in conditions]
    layout = replace(layout_of(["m"]), conditions=list(conditions), groups=["a", "b"])
    return pd.DataFrame(cells, columns=["subject", "group", "condition"]), layout


def marks(cells, effect):
    return cells.assign(path=cells.subject + cells.condition, **asdict(effect))


def doubts(design, layout, *decided, **columns):
    """Return the doubts of the last comparison, which is the interaction if there is one."""
    judge = judge_of(design, layout, **columns)
    if decided:
        judge = replace(judge, decided=pd.concat(decided, ignore_index=True))
    return list(judge.recording_doubts.values())[-1]["m"]


@pytest.mark.parametrize("study", [paired, grouped])
@pytest.mark.parametrize("kind", EFFECTS)
def test_each_kind_of_decision_must_be_balanced(study, kind):
    design, layout = study()
    for side, rows in {"a": design[:12], "b": design[12:]}.items():
        (doubt,) = doubts(design, layout, marks(rows, EFFECTS[kind]))
        assert doubt.kind == kind
        assert doubt.side.startswith(f"the {side} ")
    assert not doubts(design, layout, marks(design, EFFECTS[kind]))
    assert not doubts(design, layout, marks(design.iloc[[0, 1, 2, 20, 21, 22]], EFFECTS[kind]))
    assert not doubts(design, layout, marks(design[:1], EFFECTS[kind]))


@pytest.mark.parametrize("conditions", [("rest",), ("pre", "post")])
def test_subjects_dropped_from_one_group_count_though_they_left_the_design(conditions):
    everyone, layout = grouped(conditions)

    def kinds(*names):
        is_out = everyone.subject.isin(names)
        decided = marks(everyone[is_out], Effect("subject", DROP, "", "odd"))
        return [doubt.kind for doubt in doubts(everyone[~is_out], layout, decided)]

    assert kinds("as0", "as1", "as2") == [DoubtKind.RECORDINGS_DROPPED]
    assert not kinds("as0", "as1", "as2", "bs0", "bs5")


def test_pairs_that_were_lost_through_one_condition_raise_a_doubt():
    everyone, layout = paired()
    out = everyone[everyone.subject.isin(SUBJECTS[:4])]
    design = everyone.drop(out.index)
    lost = marks(out[:4], Effect("recording", DROP, "", "odd"))
    (doubt,) = doubts(design, layout, lost, marks(out[4:], Effect(PARTNER, DROP, "", "")))
    assert doubt.text == (
        "recordings were dropped by decision more often in the a condition than in the b condition"
    )
    assert not doubts(design, layout, marks(out, Effect("subject", DROP, "", "odd")))


def test_conditions_that_rest_on_different_channels_raise_a_doubt():
    design, layout = paired()
    one_sided = {
        "channels": ["Fz, Cz"] * 12 + ["Cz, Pz"] * 12,
        "dropped": ["Pz"] * 12 + ["Fz"] * 12,
    }
    assert [doubt.text for doubt in doubts(design, layout, **one_sided)] == [
        "certain channels (Pz) were bad more often in the a condition than in the b condition",
        "certain channels (Fz) were bad more often in the b condition than in the a condition",
    ]
    alternating = ["Fz, Cz", "Cz, Pz"] * 6 + ["Cz, Pz", "Fz, Cz"] * 6
    assert not doubts(design, layout, channels=alternating)


@pytest.mark.parametrize("study", [paired, grouped])
def test_equally_many_marked_channels_must_also_be_the_same_ones(study):
    design, layout = study()
    fz, pz, unused = (Effect("channel", DROP, name, "loose") for name in ("Fz", "Pz", "EOG"))
    found = doubts(design, layout, marks(design[:12], fz), marks(design[12:], pz))
    assert [doubt.about for doubt in found] == ["Fz", "Pz"]
    assert not doubts(design, layout, marks(design, fz), marks(design[:12], unused))
    of_core = replace(layout, on_core=["m"])
    assert not doubts(design, of_core, marks(design[:12], fz), core_channels="Cz, Pz")


def test_a_lost_channel_touches_neither_complete_files_nor_the_rest_of_a_map():
    design, layout = paired()
    files = pd.concat([design.assign(path="whole"), design[:12].assign(path="short")])
    judge = judge_of(design, layout)
    recordings = judge.recordings.merge(files)
    recordings["lacking"] = recordings.path.map({"whole": "", "short": "Fz"})
    decided = marks(design[:12], Effect("channel", DROP, "Fz", "loose")).assign(path="short")
    judge = replace(judge, recordings=recordings, decided=decided)
    (comparison,) = judge.recording_doubts
    assert judge.recording_doubts[comparison]["m"]
    of_pairs = replace(judge, layout=replace(layout, joining=["m"]))
    assert not of_pairs.recording_doubts[comparison]["m"]

    values = design.assign(variant="v", measure="m", value=1.0)
    values = values.merge(pd.Series(["Fz", "Cz"], name="channel"), how="cross")
    dataset = Dataset.from_long(values, Design(design, ["a", "b"]), CHANNEL_FEATURE)
    by_channel = judge.criteria(dataset, values.assign(analysis="")).confounds[comparison]
    assert list(map(len, by_channel)) == [1, 0]


def test_files_that_a_measure_leaves_out_do_not_count_for_its_number_of_channels():
    design, layout = paired()
    layout = replace(layout, on_core=["m"], by_count=["m"])
    files = {"channels": ["Fz, Cz"] + ["Fz, Cz, Pz"] * 23, "lacks_core": [True] + [False] * 23}
    assert not doubts(design, layout, **files)
    assert not count_warnings(pd.DataFrame(files).assign(core_channels=""), layout)
