"""What is said of null, reversed and missing results in designs beyond the paper's."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from eeginfo.contrast.report import findings
from eeginfo.contrast.report.associations import association_findings
from eeginfo.contrast.report.statistics_methods import design_text
from eeginfo.contrast.settings import Resampling
from eeginfo.contrast.statistics.ranking import ranking_table
from support import OPEN_AND_CLOSED, grouped, layout_of, verdicts_of

RESAMPLING = Resampling(1, 400, 0.95)
NAN = np.nan
SCORES = {"variant": "v", "measure": ["a", "b"]}


def paragraphs(effect, n=20, conditions="x"):
    """The effect is in the first condition of the group p. The groups have equal noise."""
    values, design, layout = grouped({"p": n, "c": n}, conditions)
    noise = values.value[: len(values) // 2]
    values["value"] = np.tile(noise - noise.groupby(values.condition).transform("mean"), 2)
    values["value"] += effect * ((values.group == "p") & (values.condition == "x"))
    ranking = ranking_table(values, design, layout, RESAMPLING)
    return list(findings.verdict_findings(verdicts_of(values, design, layout), ranking, layout))


@pytest.mark.parametrize(
    ("effect", "n", "said"),
    [
        (3, 20, "P minus c, in x (n = 20 and 20). A is higher in p."),
        (-3, 20, "(n = 20 and 20). A is lower in p."),
        (0, 20, "(n = 20 and 20). No difference is shown for A."),
        (NAN, 20, "No test could be made for A: under 2 subjects on a side have a value."),
        (9, 3, "No difference is shown for A: with so few subjects, no test can pass."),
    ],
)
def test_two_groups(effect, n, said):
    (text,) = paragraphs(effect, n)
    assert text.endswith(said)


def test_each_comparison_of_two_by_two_says_its_own_direction():
    _, within_p, within_c, in_x, in_y, interaction = paragraphs(-5, conditions="xy")
    assert within_p == "X minus y, within p (n = 20). A is lower in x."
    assert "No difference is shown" in within_c
    assert "A is lower in p" in in_x
    assert "No difference is shown" in in_y
    assert interaction.startswith("P minus c, in the difference x minus y (n = 20 and 20).")
    assert interaction.endswith("The difference in A is lower in p.")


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
    (text,) = association_findings(table, layout_of("ab"))
    assert text.endswith(said)


@pytest.mark.parametrize(
    ("p", "said"),
    [
        ([0.01, 1], "the cross-validated AUC is raised by A, from 0.700 to 0.900."),
        ([0.2, 1], "no measure that differs is shown to raise the cross-validated AUC."),
        ([NAN, NAN], "no gain could be tested: too few."),
    ],
)
def test_prediction(p, said):
    columns = {"auc_spectrum": 0.7, "auc_with_measure": [0.9, 0.6], "p_holm": p, "note": "too few"}
    table = pd.DataFrame(SCORES | OPEN_AND_CLOSED | columns)
    (text,) = findings.gains(table, layout_of("ab"))
    assert text.startswith("Beside five band powers") and text.endswith(said)
    assert not list(findings.gains(table, replace(layout_of("ab"), from_spectrum=["a", "b"])))


def test_the_methods_count_the_groups_and_who_lacks_a_condition():
    _, design, layout = grouped({"p": 3, "c": 2}, "xyz")
    said = "We compared x, y and z in 5 subjects (3 p, 2 c), of whom 1 lacked a condition"
    assert design_text(design[1:], layout) == said
