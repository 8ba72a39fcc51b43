"""Put the studies' sections on one page that needs no other file."""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2
import pandas as pd

from eeginfo.core.lazy import LazyFunction
from eeginfo.core.notices import Notice, grouped
from eeginfo.core.records import read_records
from eeginfo.publishing.embedding import addresses
from eeginfo.publishing.markup import Wording
from eeginfo.publishing.report_elements import Section, make_table, p_text

PAGE = Path(__file__).with_name("templates")
# The kinds of warning that stand on the first screen.
URGENT = ("much_rejected", "few_epochs", "few_trials", "identical")


def report_sections(
    results: Path, writers: Mapping[str, LazyFunction], outlines: Mapping[str, object]
) -> dict[str, Section]:
    """Write each study's section. An outline is what a section needs beyond its tables."""
    sections = {name: writer.load()(results, outlines[name]) for name, writer in writers.items()}
    for name, section in sections.items():
        section.warnings = read_records(Notice, [results / name / "warnings.json"])
    return sections


def summary_text(sections: Mapping[str, Section]) -> str:
    return "\n\n".join("\n".join(section.brief) for section in sections.values()) + "\n"


def p_cell(p: float) -> str:
    return "" if math.isnan(p) else p_text(p).removeprefix("p ").removeprefix("= ")


def report_page(results: Path, sections: Mapping[str, Section], warnings: Sequence[Notice]) -> str:
    provenance = json.loads((results / "provenance.json").read_bytes())
    wording = Wording(
        {name: text for own in sections.values() for name, text in own.labels.items()}
    )
    figures = [
        picture for own in sections.values() for picture in [own.lead, *own.pictures] if picture
    ]
    galleries = [gallery for own in sections.values() for gallery in own.galleries]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(PAGE),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters |= {
        "text": wording.text,
        "cell": wording.cell,
        "grouped": grouped,
        "p": p_cell,
    }
    return environment.get_template("report.html").render(
        sections=sections,
        warnings=warnings,
        urgent=URGENT,
        addresses=addresses(figures, [own for gallery in galleries for own in gallery.pictures]),
        provenance=provenance,
        config=json.dumps(provenance["config"], indent=1, ensure_ascii=False),
        inputs=make_table("Input files.", "provenance.json", pd.DataFrame(provenance["inputs"])),
    )
