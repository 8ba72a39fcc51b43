"""Join the shards' records into rows of the published tables, in an order of their own."""

from collections.abc import Iterable, Sequence
from typing import Any

from eeginfo.tsv import natural_order

Record = dict[str, Any]

MEASURE_COLUMNS = ["subject", "condition", "variant", "measure", "value", "note"]
QUALITY_COLUMNS = [
    *("subject", "condition", "variant", "bic_order", "rank", "spectral_radius"),
    *("pc1_variance", "alpha_share", "note"),
]
RECORDING_COLUMNS = [
    *("subject", "condition", "path", "start", "recorded_sfreq", "sfreq", "channels", "note"),
]


def published_rows(records: Iterable[Record], **orders: Sequence[str]) -> list[Record]:
    """Sorted by subject, then by each column in `orders`; the notes become one cell."""

    def position(record: Record) -> tuple[Any, ...]:
        ranks = (order.index(record[column]) for column, order in orders.items())
        return (natural_order(record["subject"]), *ranks)

    return [
        record | {"note": "; ".join(record["notes"])} for record in sorted(records, key=position)
    ]


def with_recording_notes(records: Iterable[Record], reports: Iterable[Record]) -> list[Record]:
    notes = {(report["subject"], report["condition"]): report["notes"] for report in reports}
    return [
        record | {"notes": notes[record["subject"], record["condition"]] + record["notes"]}
        for record in records
    ]
