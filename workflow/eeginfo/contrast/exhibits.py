"""The numbers that Darmon et al. give their tables and figures."""

from collections.abc import Sequence

PAPER_VARIANTS = ("alpha_present", "alpha_removed")
# Each kind has one number for each of the paper's variants.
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


def _number(numbers: tuple[str, str], variant: str) -> str:
    if variant in PAPER_VARIANTS:
        return numbers[PAPER_VARIANTS.index(variant)]
    return f"{numbers[0]}_{variant}"
