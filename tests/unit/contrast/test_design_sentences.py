"""What is said of null, reversed and missing results in designs beyond the paper's."""

import numpy as np
import pandas as pd
import pytest

from eeginfo.contrast.designs.comparisons import comparisons_table
from eeginfo.contrast.report import design_findings
from eeginfo.contrast.report.statistics_methods import design_text
from eeginfo.contrast.settings import Resampling
from eeginfo.contrast.statistics.ranking import ranking_table
from support import OPEN_AND_CLOSED, grouped, layout_of

RESAMPLING = Resampling(1, 400, 0.95)
NAN = np.nan
SCORES = {"variant": "v", "measure": ["a", "b"]}


def paragraphs(effect, n=20, conditions="x"):
    """The effect is in the first condition of the group p. The groups have equal noise."""
    values, design, layout = grouped({"p": n, "c": n}, conditions)
    noise = values.value[: len(values) // 2]
    values["value"] = np.tile(noise - noise.groupby(values.condition).transform("mean"), 2)
    values["value"] += effect * ((values.group == "p") & (values.condition == "x"))
    tables = (
        make(values, design, layout, RESAMPLING) for make in (comparisons_table, ranking_table)
    )
    return design_findings.comparisons(*tables, layout)


@pytest.mark.parametrize(
    ("effect", "n", "said"),
    [
        (3, 20, "P minus c, in x (n = 20 and 20). After Holm's correction, A is higher in p."),
        (-3, 20, "(n = 20 and 20). After Holm's correction, A is lower in p."),
        (0, 20, "(n = 20 and 20). No test is significant after Holm's correction."),
        (
            NAN,
            20,
            "No test could be made. No effect could be computed for A; comparisons.tsv says why.",
        ),
        (
            9,
            3,
            "no test can pass Holm's correction. No verdict from the interval of A: with under 10 "
            "subjects in a group, or mostly ties, an interval is too often wrong.",
        ),
    ],
)
def test_two_groups(effect, n, said):
    (text,) = paragraphs(effect, n)
    assert text.endswith(said)


def test_each_comparison_of_two_by_two_says_its_own_direction():
    _, within_p, within_c, in_x, in_y, interaction = paragraphs(-5, conditions="xy")
    assert within_p == "X minus y, within p (n = 20). After Holm's correction, A is lower in x."
    assert "No test is significant" in within_c
    assert "A is lower in p" in in_x
    assert "No test is significant" in in_y
    assert interaction.startswith("P minus c, in the difference x minus y (n = 20 and 20).")
    assert interaction.endswith("the difference in A is lower in p.")


@pytest.mark.parametrize(
    ("p", "said"),
    [
        ([0.01, 0.2], "After correction, group is significant for A."),
        ([0.06, NAN], "group is significant for no measure (1 of 2 tests could not be made)."),
        ([NAN, NAN], "The term group could not be tested; models.tsv says why."),
    ],
)
def test_models(p, said):
    table = pd.DataFrame(SCORES | {"term": "group", "p_holm": p})
    assert design_findings.models(table, layout_of("ab"))[0].endswith(said)


@pytest.mark.parametrize(
    ("p", "note", "said"),
    [
        ([0.2, 0.01], "", "Significant after correction: r = −0.70 for B."),
        ([0.2, 0.2], "", "Significant after correction: none."),
        (
            [0.01, 0.2],
            "may be a difference between groups",
            "For A, this may be a difference between the groups.",
        ),
        ([NAN, NAN], "", "no correlation could be tested; associations.tsv says why."),
    ],
)
def test_associations(p, note, said):
    columns = {"score": "dose", "level": "between", "n": 9, "estimate": [0.7, -0.7], "note": note}
    table = pd.DataFrame(SCORES | columns | {"p_holm": p})
    (text,) = design_findings.associations(table, layout_of("ab"))
    assert text.endswith(said)


@pytest.mark.parametrize(
    ("p", "said"),
    [
        ([0.01, 1], "AUC of 0.70. After correction, it is raised by A, from 0.700 to 0.900."),
        ([0.2, 1], "After correction, no measure is shown to add to them."),
        ([NAN, NAN], "No gain could be tested: too few."),
    ],
)
def test_prediction(p, said):
    columns = {"auc_spectrum": 0.7, "auc_with_measure": [0.9, 0.6], "p_holm": p, "note": "too few"}
    table = pd.DataFrame(SCORES | OPEN_AND_CLOSED | columns)
    (text,) = design_findings.prediction(table, layout_of("ab"))
    assert text.endswith(said)


def test_the_methods_count_the_groups_and_who_lacks_a_condition():
    _, design, layout = grouped({"p": 3, "c": 2}, "xyz")
    said = "We compared x, y and z in 5 subjects (3 p, 2 c), of whom 1 lacked a condition"
    assert design_text(design[1:], layout) == said
