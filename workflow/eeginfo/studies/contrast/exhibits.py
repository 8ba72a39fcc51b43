"""File names of the contrast's tables and figures, numbered as in Darmon et al. where possible."""

from collections.abc import Sequence

from eeginfo.core.files import folder_name
from eeginfo.inference.comparison import comparisons_of
from eeginfo.studies.contrast.layout import Layout

PAPER_VARIANTS = ("alpha_present", "alpha_removed")
# The paper's number for each kind of table, in the order of PAPER_VARIANTS.
TABLE_NUMBERS = {
    "differences": ("1", "2"),
    "standard": ("3", "4"),
    "kendall_both": ("5", "6"),
    "conditions": ("s1", "s2"),
    "robust": ("s3", "s4"),
    "kendall_second": ("s5", "s6"),
    "kendall_first": ("s7", "s8"),
}
SCATTER_NUMBERS = ("s3", "s4")


def table_name(kind: str, variant: str) -> str:
    return f"table_{_number(TABLE_NUMBERS[kind], variant)}"


def table_names(variants: Sequence[str]) -> list[str]:
    return [table_name(kind, variant) for kind in TABLE_NUMBERS for variant in variants]


def scatter_name(variant: str) -> str:
    return f"figure_{_number(SCATTER_NUMBERS, variant)}"


def design_table_names(layout: Layout) -> list[str]:
    """Return the names of the LaTeX tables, beyond the paper's, that the design calls for."""
    wanted = {
        "comparisons": layout.compares,
        "prediction": layout.compares,
        "models": layout.compares or layout.covariates,
        "associations": layout.scores,
    }
    return [name for name, is_wanted in wanted.items() if is_wanted]


def design_figure_names(layout: Layout) -> list[str]:
    names = ["figure_comparisons"] if layout.compares else []
    return [*names, "figure_values", *map(score_figure_name, layout.scores)]


def map_figure_names(layout: Layout) -> list[str]:
    """Return a name for each comparison's scalp maps, or none if the study cannot have maps."""
    count = len(comparisons_of(layout)) if layout.may_have_maps else 0
    return [f"figure_maps_{number}" for number in range(1, count + 1)]


def score_figure_name(score: str) -> str:
    return f"figure_score_{folder_name(score)}"


def _number(numbers: tuple[str, str], variant: str) -> str:
    """Return the paper's number. Any other variant takes the first number, plus its own name."""
    if variant in PAPER_VARIANTS:
        return numbers[PAPER_VARIANTS.index(variant)]
    return f"{numbers[0]}_{variant}"
