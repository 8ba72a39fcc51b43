"""Join the shards' records into rows of the published tables, in an order of their own."""

from collections.abc import Iterable, Sequence
from typing import Any

from eeginfo.tsv import natural_order

Record = dict[str, Any]

MEASURE_COLUMNS = [
    "subject",
    "condition",
    "variant",
    "measure",
    "value",
    "note",
    "exact",
    "standard_error",
]
QUALITY_COLUMNS = [
    *("subject", "condition", "variant", "bic_order", "rank", "spectral_radius"),
    *("pc1_variance", "alpha_share", "note", "start", "median_sd", "peak", "clipped_share"),
]


def published_rows(records: Iterable[Record], **orders: Sequence[str]) -> list[Record]:
    """Sorted by subject, then by each column in `orders`; the notes become one cell."""

    def position(record: Record) -> tuple[Any, ...]:
        ranks = (order.index(record[column]) for column, order in orders.items())
        return (natural_order(record["subject"]), *ranks)

    return [
        record | {"note": "; ".join(record["notes"])} for record in sorted(records, key=position)
    ]


def with_reports(records: Iterable[Record], reports: Iterable[Record]) -> list[Record]:
    """Adds what reading each record's file found."""
    by_key = {(report["subject"], report["condition"]): report for report in reports}
    pairs = ((by_key[record["subject"], record["condition"]], record) for record in records)
    return [
        report | record | {"notes": report["notes"] + record["notes"]} for report, record in pairs
    ]
